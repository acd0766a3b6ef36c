import { DEFAULT_BUFFER_LIMIT, requirePositive } from '@mutiny-ts/core/base';
import type { Multi } from '@mutiny-ts/groups';
import { pastLimit, requireNumber } from './checks.js';
import { NumberHeap } from './number-heap.js';
import { compareNumbers } from './order.js';
import { running } from './running.js';

/**
 * Emits the median so far, for each item, in O(log n). An empty stream gives nothing. It keeps every item, and fails
 * past `limit` of them, by default 1,048,576. An item that is no number fails the stream. A failure and a cancel pass
 * through.
 */
export function median(limit: number = DEFAULT_BUFFER_LIMIT): (multi: Multi<number>) => Multi<number> {
  requirePositive(limit, 'median(limit)');
  return running<number, number>('median()', () => {
    // The two halves have their roots at the middle. With an odd count, the lower one has the extra item.
    const lower = new NumberHeap((a, b) => compareNumbers(b, a));
    const upper = new NumberHeap(compareNumbers);
    return (item) => {
      requireNumber(item, 'median()');
      if (lower.size + upper.size === limit) throw pastLimit('median(limit)', limit, 'items', item);
      if (lower.size === upper.size) {
        lower.push(upper.exchange(item));
        return lower.root;
      }
      upper.push(lower.exchange(item));
      return midpoint(lower.root, upper.root);
    };
  });
}

/** The sum of two finite numbers may overflow. */
function midpoint(a: number, b: number): number {
  return Number.isFinite(a + b) ? (a + b) / 2 : a / 2 + b / 2;
}
