import { refuseArguments } from '@mutiny-ts/core/base';
import type { Multi } from '@mutiny-ts/groups';
import { requireNumber } from './checks.js';
import { running } from './running.js';

/**
 * Emits the sum so far, for each item. An empty stream gives 0. An item that is no number fails the stream. A failure
 * and a cancel pass through.
 */
export function sum(...none: []): (multi: Multi<number>) => Multi<number> {
  refuseArguments(none, 'sum()', 'multi.plug(sum())');
  return running<number, number>(
    'sum()',
    () => {
      let total = 0;
      return (item) => (total += requireNumber(item, 'sum()'));
    },
    () => 0,
  );
}
