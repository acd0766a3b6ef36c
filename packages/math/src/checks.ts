import { advice, describe } from '@mutiny-ts/core/base';

export function requireNumber(item: number, call: string): number {
  if (typeof item === 'number') return item;
  throw new TypeError(`${advice(item, 'a number', call, 'each item')}. Convert the items first, as with map(Number)`);
}

/** The failure of an operator that would have to keep more than `limit` of `what`. */
export function pastLimit(call: string, limit: number, what: string, item: unknown): Error {
  return new RangeError(
    `${call}: it keeps at most ${limit} ${what}, and ${describe(item)} is one more. ` +
      'Raise limit, or divide the stream with group().intoMultis()',
  );
}
