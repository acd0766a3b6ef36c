import { DEFAULT_BUFFER_LIMIT, requirePositive } from '@mutiny-ts/core/base';
import type { Multi } from '@mutiny-ts/groups';
import { pastLimit } from './checks.js';
import { running } from './running.js';

/**
 * Emits a new map of how often each item has come, for each item. Items are compared as the keys of a `Map` are. An
 * empty stream gives an empty map. It fails past `limit` different items, by default 1,048,576. A failure and a cancel
 * pass through.
 */
export function occurrence<T>(limit: number = DEFAULT_BUFFER_LIMIT): (multi: Multi<T>) => Multi<Map<T, number>> {
  requirePositive(limit, 'occurrence(limit)');
  return running<T, Map<T, number>>(
    'occurrence()',
    () => {
      const counts = new Map<T, number>();
      return (item) => {
        const seen = counts.get(item) ?? 0;
        if (seen === 0 && counts.size === limit) throw pastLimit('occurrence(limit)', limit, 'different items', item);
        return new Map(counts.set(item, seen + 1));
      };
    },
    () => new Map(),
  );
}
