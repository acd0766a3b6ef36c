import { requireFunction } from '@mutiny-ts/core/base';
import type { Scope, WorkScope } from '@mutiny-ts/core/base';
import { chain, map } from '@mutiny-ts/core/uni';
import type { Tuple } from '@mutiny-ts/tuples';
import { tupleMaker } from '../tuple-maker.js';
import type { ItemOf, UniLike } from '../types.js';
import type { Uni } from '../uni-and-multi.js';
import { UniCombination } from './uni-combination.js';
import type { Plan } from './uni-combination.js';

/** Combines Unis that were given one by one. `A` lists their item types. Reached through `Uni.zip().unis(a, b, …)`. */
export class UniAndGroupN<A extends readonly unknown[]> extends UniCombination {
  /** Gives the items of two to nine members as a tuple. A failure fails the Uni, and a cancel reaches all that run. */
  asTuple(): Uni<Tuple<A>> {
    return this.make.uni(map(this.items<A>(), tupleMaker<A>(this.plan.members.length, 'with((a, b, …) => …)')));
  }

  /**
   * Lets every member end, and gives their outcomes in order, as `Promise.allSettled` does. No member's failure fails the
   * Uni. A cancel reaches all that run.
   */
  asSettled(): Uni<{ -readonly [K in keyof A]: PromiseSettledResult<A[K]> }> {
    return this.make.uni(this.outcomes());
  }

  /** Gives what `combinator` makes of the items. If it throws or a member fails, the Uni fails. */
  with<R>(combinator: (...items: A) => R): Uni<R> {
    requireFunction(combinator, 'unis().with(combinator)');
    return this.make.uni(map(this.items<A>(), (items) => combinator(...items)));
  }

  /** Goes on with the Uni or promise that `combinator` makes of the items. Its failure and a cancel pass. */
  withUni<U extends UniLike>(combinator: (...itemsAndScope: [...A, Scope]) => U): Uni<ItemOf<U>> {
    const call = 'unis().withUni(combinator)';
    requireFunction(combinator, call);
    const start = (items: A, scope: WorkScope): U => {
      for (const item of items) scope.receive(item);
      return combinator(...items, scope);
    };
    return this.make.uni(chain(this.items<A>(), start, call));
  }

  /** @internal */
  protected replan(plan: Plan): this {
    return new UniAndGroupN(plan, this.make) as this;
  }
}
