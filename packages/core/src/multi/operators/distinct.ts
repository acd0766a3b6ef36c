import { overflow } from '../../base/queues/overflow.js';
import type { Source } from '../protocol.js';
import { perSubscription } from '../sources/per-subscription.js';
import { filterItems } from './map-and-filter.js';

/** Keeps the first item of each key. */
export function distinct<T>(upstream: Source<T>, keyOf: (item: T) => unknown, limit: number): Source<T> {
  return perSubscription(() => {
    const seen = new Set<unknown>();
    return filterItems(upstream, (item) => {
      const before = seen.size;
      if (seen.add(keyOf(item)).size <= limit) return seen.size > before;
      throw overflow(
        'select().distinct()',
        limit,
        'Raise its limit, or use skip().repetitions(), which keeps one item',
      );
    });
  });
}
