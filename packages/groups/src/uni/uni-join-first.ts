import { requirePositive } from '@mutiny-ts/core/base';
import { combine, FIRST_ITEM, FIRST_OUTCOME } from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import { warnUnfinished } from '../unfinished.js';
import type { Uni } from '../uni-and-multi.js';

/** Gives the result of one member. That, or a cancel, cancels the others. Reached through `Uni.join().first(…)`. */
export class UniJoinFirst<out T> {
  /** @internal */
  constructor(
    private readonly members: readonly UniNode<T>[],
    private readonly make: Make,
    private readonly concurrency = Infinity,
  ) {}

  /** @internal */
  get then(): undefined {
    return warnUnfinished('join().first(…)', 'withItem()');
  }

  /** Runs at most `concurrency` members at once, started in order. With 1, `withItem()` tries them in turn. */
  usingConcurrencyOf(concurrency: number): UniJoinFirst<T> {
    return new UniJoinFirst(this.members, this.make, requirePositive(concurrency, 'usingConcurrencyOf(concurrency)'));
  }

  /** Gives the first result, item or failure. */
  toTerminate(): Uni<T> {
    return this.make.uni(combine(this.members, FIRST_OUTCOME, this.concurrency));
  }

  /** Gives the first item. If every member fails, fails with a `CompositeException`. */
  withItem(): Uni<T> {
    return this.make.uni(combine(this.members, FIRST_ITEM, this.concurrency));
  }
}
