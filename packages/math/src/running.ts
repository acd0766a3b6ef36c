import { advice } from '@mutiny-ts/core/base';
import { Multi } from '@mutiny-ts/groups';

/** What a step returns for an item that leaves the result as it was. */
export const UNCHANGED = Symbol('unchanged');

/**
 * An operator that emits what a step makes of each item. `start` makes the step, and so its state, for each
 * subscription. `ifEmpty` makes the one result of a stream that completes with no item.
 */
export function running<T, R>(
  call: string,
  start: () => (item: T) => R | typeof UNCHANGED,
  ifEmpty?: () => R,
): (multi: Multi<T>) => Multi<R> {
  const isResult = (result: R | typeof UNCHANGED): result is R => result !== UNCHANGED;
  return (multi) => {
    if (!(multi instanceof Multi)) {
      throw new TypeError(`${advice(multi, 'a Multi', call, 'the source')}. Write multi.plug(${call})`);
    }
    return Multi.createFrom().deferred(() => {
      const results = multi.map(start()).filter(isResult);
      return ifEmpty ? results.onCompletion().ifEmpty().continueWith(ifEmpty()) : results;
    });
  };
}
