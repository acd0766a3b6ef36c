import { refuseArguments } from '@mutiny-ts/core/base';
import type { Multi } from '@mutiny-ts/groups';
import { requireNumber } from './checks.js';
import { Moments } from './moments.js';
import type { Statistic } from './moments.js';
import { running } from './running.js';

/**
 * Emits a new {@link Statistic} of the items so far, for each item, in constant memory. An empty stream gives one
 * whose count is 0. An item that is no number fails the stream. A failure and a cancel pass through.
 */
export function statistics(...none: []): (multi: Multi<number>) => Multi<Statistic> {
  refuseArguments(none, 'statistics()', 'multi.plug(statistics())');
  return running<number, Statistic>(
    'statistics()',
    () => {
      const moments = new Moments();
      return (item) => {
        moments.add(requireNumber(item, 'statistics()'));
        return moments.snapshot();
      };
    },
    () => new Moments().snapshot(),
  );
}
