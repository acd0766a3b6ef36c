import {
  NoSuchElementException,
  ownFailure,
  refuseArguments,
  requireArgument,
  thrower,
  toFunction,
} from '@mutiny-ts/core/base';
import type { Scope } from '@mutiny-ts/core/base';
import { ifNull, supplied, supplierToNode } from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import type { FailureOr, ItemOf, UniLike } from '../types.js';
import type { Uni } from '../uni-and-multi.js';

/**
 * What to do when the item of a {@link Uni} is `null` or `undefined`. Any other item, a failure and a cancel pass.
 * Reached through `uni.onItem().ifNull()`.
 */
export class UniOnNull<out T> {
  /** @internal */
  constructor(
    private readonly upstream: UniNode<T>,
    private readonly make: Make,
  ) {}

  /** Fails with a `NoSuchElementException`. */
  fail(): Uni<NonNullable<T>>;
  fail(...args: unknown[]): Uni<NonNullable<T>> {
    refuseArguments(args, 'ifNull().fail()', 'failWith(failure)');
    return this.failWith(() => ownFailure(new NoSuchElementException('ifNull().fail(): the item is null')));
  }

  /** Fails with `failure`, or with what that function returns. */
  failWith(failure: FailureOr): Uni<NonNullable<T>> {
    requireArgument(arguments.length, 'ifNull().failWith(failure)');
    return this.make.uni(ifNull(this.upstream, supplied(thrower(failure))));
  }

  /** Goes on with another Uni or promise, or the one that a function returns. Its failure and a cancel pass. */
  switchTo<U extends UniLike>(fallback: U | ((scope: Scope) => U)): Uni<NonNullable<T> | ItemOf<U>> {
    return this.make.uni(ifNull(this.upstream, supplierToNode<ItemOf<U>>(fallback, 'ifNull().switchTo(fallback)')));
  }

  /** Gives `fallback`, or what that function returns. If it throws, the Uni fails. */
  continueWith<R>(fallback: R | (() => R)): Uni<NonNullable<T> | R> {
    requireArgument(arguments.length, 'ifNull().continueWith(fallback)');
    return this.make.uni(ifNull(this.upstream, supplied(toFunction(fallback))));
  }
}
