import { advice } from '@mutiny-ts/core/base';
import type { Split } from '@mutiny-ts/core/multi';
import type { Make } from '../make.js';
import type { Multi } from '../uni-and-multi.js';

/**
 * The branches of a split {@link Multi}. Items flow only while **every** branch has a subscriber with demand, so nothing
 * is buffered; one that cancels pauses the others until it is replaced. Reached through `multi.split(keys, keyOf)`.
 */
export class MultiSplitter<K, out T> {
  /** @internal */
  constructor(
    private readonly split: Pick<Split<K, T>, 'keys' | 'branch'>,
    private readonly make: Make,
  ) {}

  /** The items of one key, for one subscriber at a time. A failure reaches every branch; the last cancel stops the source. */
  get(key: K): Multi<T> {
    if (!this.split.keys.has(key))
      throw new RangeError(advice(key, 'one of the keys of the split', 'split().get(key)'));
    return this.make.multi(this.split.branch(key));
  }
}
