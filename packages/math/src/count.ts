import { refuseArguments } from '@mutiny-ts/core/base';
import type { Multi } from '@mutiny-ts/groups';
import { running } from './running.js';

/**
 * Emits the number of items so far, for each item. An empty stream gives 0. A failure and a cancel pass through.
 */
export function count<T>(...none: []): (multi: Multi<T>) => Multi<number> {
  refuseArguments(none, 'count()', 'multi.plug(count())');
  return running<T, number>(
    'count()',
    () => {
      let seen = 0;
      return () => ++seen;
    },
    () => 0,
  );
}
