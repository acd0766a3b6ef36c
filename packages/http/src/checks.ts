// This package imports only the public API, so it cannot use the argument checks of the engine.

export function requireKnownOptions(options: object, known: readonly string[], call: string): void {
  if (typeof options !== 'object' || options === null) {
    throw new TypeError(`${call}: options must be an object such as { timeout, retries }; got a ${typeof options}`);
  }
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  throw new TypeError(`${call}: there is no option '${unknown}'. The options are ${known.join(', ')}`);
}

export function badOption(call: string, name: string, value: unknown, expected: string): Error {
  const shown =
    typeof value === 'string' ? `'${value}'` : isObject(value) ? `a value of the type ${typeof value}` : String(value);
  return new (typeof value === 'number' ? RangeError : TypeError)(`${call}: ${name} must be ${expected}; got ${shown}`);
}

export const isObject = (value: unknown): boolean => Object(value) === value;
