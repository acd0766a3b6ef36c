import { requireArgument, thrower, toFunction } from '@mutiny-ts/core/base';
import type { Scope } from '@mutiny-ts/core/base';
import { andThen, NULL, supplied, supplierToNode } from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import type { FailureOr, ItemOf, UniLike } from '../types.js';
import type { Uni } from '../uni-and-multi.js';

/** What follows once the item of a {@link Uni} is dropped. A failure passes. Reached through `uni.onItem().ignore()`. */
export class UniOnItemIgnore {
  /** @internal */
  constructor(
    private readonly upstream: UniNode<unknown>,
    private readonly make: Make,
  ) {}

  /** Fails with `failure`, or what that function returns. By default it is an `Error` that says the item was ignored. */
  andFail(failure: FailureOr = () => new Error('ignore().andFail(): the item was ignored')): Uni<never> {
    return this.goOnWith(supplied(thrower(failure)));
  }

  /** Goes on with another Uni or promise, or the one that a function returns. Its failure and a cancel pass. */
  andSwitchTo<U extends UniLike>(next: U | ((scope: Scope) => U)): Uni<ItemOf<U>> {
    return this.goOnWith(supplierToNode(next, 'ignore().andSwitchTo(next)'));
  }

  /** Gives `item`, or what that function returns. If it throws, the Uni fails. */
  andContinueWith<R>(item: R | (() => R)): Uni<R> {
    requireArgument(arguments.length, 'ignore().andContinueWith(item)');
    return this.goOnWith(supplied(toFunction(item)));
  }

  /** Gives `null`. */
  andContinueWithNull(): Uni<null> {
    return this.goOnWith(NULL);
  }

  private goOnWith<R>(next: UniNode<R>): Uni<R> {
    return this.make.uni(andThen(this.upstream, () => next));
  }
}
