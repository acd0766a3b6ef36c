import type { Multi } from '@mutiny-ts/groups';
import { toOrder } from './order.js';
import type { Orderable } from './order.js';
import { running, UNCHANGED } from './running.js';

/**
 * Emits the first item, and then each that is smaller than all before it. An empty stream gives nothing. A failure and
 * a cancel pass through.
 */
export function min<T extends Orderable>(): (multi: Multi<T>) => Multi<T>;
/** The same, in the order of `comparator`, which is as for `Array.sort`. If it throws, the stream fails. */
export function min<T>(comparator: (a: T, b: T) => number): (multi: Multi<T>) => Multi<T>;
export function min<T>(comparator?: (a: T, b: T) => number): (multi: Multi<T>) => Multi<T> {
  const compare = toOrder(comparator, 'min(comparator)');
  return records('min()', (item, best) => compare(item, best) < 0);
}

/**
 * Emits the first item, and then each that is larger than all before it. An empty stream gives nothing. A failure and
 * a cancel pass through.
 */
export function max<T extends Orderable>(): (multi: Multi<T>) => Multi<T>;
/** The same, in the order of `comparator`, which is as for `Array.sort`. If it throws, the stream fails. */
export function max<T>(comparator: (a: T, b: T) => number): (multi: Multi<T>) => Multi<T>;
export function max<T>(comparator?: (a: T, b: T) => number): (multi: Multi<T>) => Multi<T> {
  const compare = toOrder(comparator, 'max(comparator)');
  return records('max()', (item, best) => compare(item, best) > 0);
}

function records<T>(call: string, beats: (item: T, best: T) => boolean): (multi: Multi<T>) => Multi<T> {
  return running<T, T>(call, () => {
    let best: { item: T } | undefined;
    return (item) => {
      if (best !== undefined && !beats(item, best.item)) return UNCHANGED;
      best = { item };
      return item;
    };
  });
}
