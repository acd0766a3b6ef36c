import { describe, isPlain, keysOf, kindOf } from '@mutiny-ts/core/base';

const DEEPEST = 8;

/** Shows a value in full, so that two that differ also read differently. It never throws. */
export function show(value: unknown): string {
  try {
    return render(value, []);
  } catch {
    return describe(value);
  }
}

/** The casts follow from the kind. */
function render(value: unknown, parents: object[]): string {
  if (typeof value === 'string') return `'${JSON.stringify(value).slice(1, -1)}'`;
  if (typeof value !== 'object' || value === null) return describe(value);
  if (parents.includes(value)) return '(circular)';
  if (parents.length >= DEEPEST) return '…';
  const inner = (part: unknown): string => render(part, [...parents, value]);
  const list = (parts: unknown): string => `[${Array.from(parts as Iterable<unknown>, inner).join(', ')}]`;
  const fields = (keys: (string | symbol)[]): string =>
    keys.length === 0
      ? '{}'
      : `{ ${keys.map((key) => `${String(key)}: ${inner(Reflect.get(value, key))}`).join(', ')} }`;

  const kind = kindOf(value);
  if (kind === 'Array') return list(value);
  if (kind === 'Date') return `Date(${(value as Date).toJSON()})`;
  if (kind === 'RegExp' || kind === 'URL') return String(value);
  if (kind === 'ArrayBuffer') return `${kind} ${list(new Uint8Array(value as ArrayBuffer))}`;
  if (kind === 'Map' || kind === 'Set' || (ArrayBuffer.isView(value) && kind !== 'DataView')) {
    return `${kind} ${list(value)}`;
  }
  if (kind === 'Error') {
    const { name, message, cause } = value as Error;
    const keys = new Set([...keysOf(value), ...(cause === undefined ? [] : ['cause'])]);
    keys.delete('name');
    return `${name}: ${message}${keys.size > 0 ? ` ${fields([...keys])}` : ''}`;
  }
  return `${isPlain(value) ? '' : `${value.constructor.name} `}${fields(keysOf(value))}`;
}
