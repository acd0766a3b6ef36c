import { requirePositive } from '@mutiny-ts/core/base';
import type { Multi } from '@mutiny-ts/groups';
import { toOrder } from './order.js';
import type { Orderable } from './order.js';
import { running, UNCHANGED } from './running.js';

/**
 * Emits a new array of the `count` largest items, largest first, whenever it changes. An item that ties with one in
 * the ranking is left out. An empty stream gives nothing. A failure and a cancel pass through.
 */
export function top<T extends Orderable>(count: number): (multi: Multi<T>) => Multi<T[]>;
/** The same, in the order of `comparator`, which is as for `Array.sort`. If it throws, the stream fails. */
export function top<T>(count: number, comparator: (a: T, b: T) => number): (multi: Multi<T>) => Multi<T[]>;
export function top<T>(count: number, comparator?: (a: T, b: T) => number): (multi: Multi<T>) => Multi<T[]> {
  const call = 'top(count, comparator)';
  requirePositive(count, call);
  const compare = toOrder(comparator, call);
  return running<T, T[]>('top(count)', () => {
    const ranking: T[] = [];
    return (item) => {
      let low = 0;
      let high = ranking.length;
      while (low < high) {
        const middle = (low + high) >> 1;
        const order = compare(item, ranking[middle]);
        if (order === 0) return UNCHANGED;
        if (order > 0) high = middle;
        else low = middle + 1;
      }
      if (low === count) return UNCHANGED;
      ranking.splice(low, 0, item);
      if (ranking.length > count) ranking.pop();
      return [...ranking];
    };
  });
}
