import { requireFunction } from '@mutiny-ts/core/base';
import type { Scope } from '@mutiny-ts/core/base';
import { chain, map } from '@mutiny-ts/core/uni';
import type { ItemOf, UniLike } from '../types.js';
import type { Uni } from '../uni-and-multi.js';
import { UniCombination } from './uni-combination.js';
import type { Plan } from './uni-combination.js';

/** Combines any number of Unis, even none. Reached through `Uni.zip().unis(iterable)`. */
export class UniAndGroupIterable<out T> extends UniCombination {
  /** Gives the items in the members' order. A failure fails the Uni, and a cancel reaches all that run. */
  asList(): Uni<T[]> {
    return this.make.uni(this.items<T[]>());
  }

  /**
   * Lets every member end, and gives their outcomes in order, as `Promise.allSettled` does. No member's failure fails the
   * Uni. A cancel reaches all that run.
   */
  asSettled(): Uni<PromiseSettledResult<T>[]> {
    return this.make.uni(this.outcomes());
  }

  /** Gives what `combinator` makes of the array of items. If it throws or a member fails, the Uni fails. */
  with<R>(combinator: (items: T[]) => R): Uni<R> {
    return this.make.uni(map(this.items<T[]>(), requireFunction(combinator, 'unis().with(combinator)')));
  }

  /** Goes on with the Uni or promise that `combinator` makes of the array of items. Its failure and a cancel pass. */
  withUni<U extends UniLike>(combinator: (items: T[], scope: Scope) => U): Uni<ItemOf<U>> {
    const call = 'unis().withUni(combinator)';
    return this.make.uni(chain(this.items<T[]>(), requireFunction(combinator, call), call));
  }

  /** @internal */
  protected replan(plan: Plan): this {
    return new UniAndGroupIterable(plan, this.make) as this;
  }
}
