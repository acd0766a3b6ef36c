import { refuseArguments } from '@mutiny-ts/core/base';
import type { Multi } from '@mutiny-ts/groups';
import { requireNumber } from './checks.js';
import { running } from './running.js';

/**
 * Emits the mean so far, for each item. An empty stream gives 0. An item that is no number fails the stream. A failure
 * and a cancel pass through.
 */
export function average(...none: []): (multi: Multi<number>) => Multi<number> {
  refuseArguments(none, 'average()', 'multi.plug(average())');
  return running<number, number>(
    'average()',
    () => {
      let total = 0;
      // What rounding has taken from the total, which far from zero would otherwise add up to a drift.
      let lost = 0;
      let seen = 0;
      return (item) => {
        const next = total + requireNumber(item, 'average()');
        if (Number.isFinite(next))
          lost += Math.abs(total) >= Math.abs(item) ? total - next + item : item - next + total;
        total = next;
        return (total + lost) / ++seen;
      };
    },
    () => 0,
  );
}
