import { advice, describe, kindOf, requireFunction } from '@mutiny-ts/core/base';

/** What `min`, `max` and `top` can order with no comparator. */
export type Orderable = number | bigint | string | boolean | Date;

/** `NaN` comes after every other number, as in Java, so that the order is total. */
export function compareNumbers(a: number | bigint, b: number | bigint): number {
  return a < b ? -1 : a > b ? 1 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

/** The user's comparator with its results checked, or else the natural order. */
export function toOrder<T>(comparator: ((a: T, b: T) => number) | undefined, call: string): (a: T, b: T) => number {
  if (comparator === undefined) return (a, b) => compareNaturally(a, b, call);
  requireFunction(comparator, call, 'comparator');
  return (a, b) => {
    const result = comparator(a, b);
    if (typeof result === 'number' && !Number.isNaN(result)) return result;
    const message = advice(result, 'a number', call, "the comparator's result");
    throw new TypeError(`${message}. Return less than 0 if a is smaller, and more if it is larger: (a, b) => a - b`);
  };
}

/** The casts follow from the kind. */
function compareNaturally(a: unknown, b: unknown, call: string): number {
  const kind = orderableKind(a);
  if (kind === undefined || kind !== orderableKind(b)) {
    throw new TypeError(
      `${call}: ${describe(a)} and ${describe(b)} have no natural order. Pass a comparator, as to Array's sort`,
    );
  }
  if (kind === 'string') return a === b ? 0 : (a as string) < (b as string) ? -1 : 1;
  return kind === 'number' ? compareNumbers(a as number, b as number) : compareNumbers(Number(a), Number(b));
}

function orderableKind(value: unknown): string | undefined {
  if (typeof value === 'number' || typeof value === 'bigint') return 'number';
  if (typeof value === 'string' || typeof value === 'boolean') return typeof value;
  return typeof value === 'object' && value !== null && kindOf(value) === 'Date' ? 'Date' : undefined;
}
