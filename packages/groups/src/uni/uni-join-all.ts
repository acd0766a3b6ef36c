import { requirePositive } from '@mutiny-ts/core/base';
import { ALL_FAIL_FAST, ALL_WRAPPED, combine } from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import { warnUnfinished } from '../unfinished.js';
import type { Uni } from '../uni-and-multi.js';

/** Gives the items of all members, in their order. A cancel reaches all that run. Reached through `Uni.join().all(…)`. */
export class UniJoinAll<out T> {
  /** @internal */
  constructor(
    private readonly members: readonly UniNode<T>[],
    private readonly make: Make,
    private readonly concurrency = Infinity,
  ) {}

  /** @internal */
  get then(): undefined {
    return warnUnfinished('join().all(…)', 'andFailFast()');
  }

  /** Runs at most `concurrency` members at once, started in order. By default all run at once. */
  usingConcurrencyOf(concurrency: number): UniJoinAll<T> {
    return new UniJoinAll(this.members, this.make, requirePositive(concurrency, 'usingConcurrencyOf(concurrency)'));
  }

  /** Lets every member end. If any failed, even just one, fails with a `CompositeException`. */
  andCollectFailures(): Uni<T[]> {
    return this.make.uni(combine(this.members, ALL_WRAPPED, this.concurrency));
  }

  /** Fails with the first failure, which cancels the members that run. The others never start. */
  andFailFast(): Uni<T[]> {
    return this.make.uni(combine(this.members, ALL_FAIL_FAST, this.concurrency));
  }
}
