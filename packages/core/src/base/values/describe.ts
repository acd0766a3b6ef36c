const LONGEST = 120;

/** Shows any value in an error message. It never throws, whatever the value's getters or `toString` do. */
export function describe(value: unknown): string {
  try {
    const text = render(value);
    return text.length > LONGEST ? `${text.slice(0, LONGEST)}…` : text;
  } catch {
    return `an unprintable ${typeof value}`;
  }
}

function render(value: unknown): string {
  if (typeof value === 'string') return `'${value}'`;
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return value.name ? `the function ${value.name}` : 'a function';
  if (typeof value !== 'object' || value === null || value instanceof Date) return String(value);
  if ('name' in value && 'message' in value) return `${String(value.name)}: ${String(value.message)}`;
  const type: string = value.constructor?.name ?? 'Object';
  if (type === 'Object' || type === 'Array') {
    try {
      return JSON.stringify(value);
    } catch {
      // It is circular, or holds a bigint. Its type will have to do.
    }
  }
  return `${/^[AEIO]/.test(type) ? 'an' : 'a'} ${type}`;
}
