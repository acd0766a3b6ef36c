import type { HttpOptions } from './options.js';

/** A copy of `defaults`, with `given` over it. */
export function mergeHeaders(defaults: Headers | undefined, given: HttpOptions['headers'], call: string): Headers {
  const merged = new Headers(defaults);
  if (given === undefined) return merged;
  if (typeof given !== 'object' || given === null) {
    throw new TypeError(`${call}: headers must be an object, a Headers or an array of pairs; got a ${typeof given}`);
  }
  const pairs = (Symbol.iterator in given ? [...(given as Iterable<unknown>)] : Object.entries(given)) as [
    string,
    string?,
  ][];
  if (!pairs.every(Array.isArray)) {
    throw new TypeError(`${call}: an array of headers must hold pairs, such as ['accept', 'text/plain']`);
  }
  for (const [name] of pairs) quietly(name, call, () => merged.delete(name));
  for (const [name, value] of pairs) if (value !== undefined) quietly(name, call, () => merged.append(name, value));
  return merged;
}

/** The host's own error would show the value, which may be a secret. So may a name that is none. */
function quietly(name: string, call: string, change: () => void): void {
  try {
    change();
  } catch {
    const which = /^[\w-]+$/.test(name) ? `the value of the header '${name}'` : 'the name of a header';
    throw new TypeError(`${call}: ${which} has a character that HTTP does not allow, such as a line break. Encode it`);
  }
}

/** A header carries bytes, which JavaScript writes as one character each. */
export function asUtf8Bytes(text: string): string {
  return Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join('');
}

/** The encoding that a response names, if the host knows it. */
export function encodingOf({ headers }: Response): string {
  const label = /;\s*charset="?([^\s";]+)/i.exec(headers.get('content-type') ?? '')?.[1];
  try {
    return label === undefined ? 'utf-8' : new TextDecoder(label).encoding;
  } catch {
    return 'utf-8';
  }
}
