import { refuseArguments, requireArgument, requireFunction, requireObserver, toFunction } from '@mutiny-ts/core/base';
import type { FailureFilter, Scope } from '@mutiny-ts/core/base';
import {
  callOnFailure,
  failed,
  NULL,
  recover,
  recovery,
  RetryPolicy,
  succeeded,
  supplierToNode,
} from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import type { ItemOf, UniLike } from '../types.js';
import type { Uni } from '../uni-and-multi.js';
import { UniRetry } from './uni-retry.js';

/**
 * What to do when a {@link Uni} fails. An item, and a failure that the filter rejects, pass untouched. A callback that
 * throws gives a `CompositeException` of both failures, unless it rethrows the one that it was given.
 * Reached through `uni.onFailure()`.
 */
export class UniOnFailure<out T, E = unknown> {
  /** @internal */
  constructor(
    private readonly upstream: UniNode<T>,
    private readonly matches: FailureFilter,
    private readonly make: Make,
  ) {}

  /** Shows the failure to `callback`, and passes it on. If `callback` throws, both failures go on. */
  invoke(callback: (failure: E) => void): Uni<T> {
    const observer = requireObserver(callback, 'onFailure().invoke(callback)');
    return this.recover<never>((failure) => void observer(failure));
  }

  /**
   * Waits for the Uni or promise of `action`, and passes the failure on, with its own if any. A cancel reaches it.
   * Put it above a retry for work that must end before the next attempt, such as renewing a token: `onRetry` does not wait.
   */
  call(action: (failure: E, scope: Scope) => UniLike): Uni<T> {
    return this.make.uni(
      callOnFailure(this.upstream, this.matches, requireFunction(action, 'onFailure().call(action)')),
    );
  }

  /** Fails with what `mapper` returns in place of the failure. A promise is not waited for. If `mapper` throws, both failures go on. */
  transform(mapper: (failure: E) => unknown): Uni<T> {
    requireFunction(mapper, 'onFailure().transform(mapper)');
    return this.recover((failure) => failed(mapper(failure)));
  }

  /**
   * Gives an item in place of the failure: `fallback`, or what that function returns. If it throws, both failures go on.
   * For an `async` function, use {@link recoverWithUni}.
   *
   * @example
   * price.onFailure(TimeoutException).recoverWithItem(lastKnownPrice)
   */
  recoverWithItem<R>(fallback: R | ((failure: E) => R)): Uni<T | R> {
    requireArgument(arguments.length, 'onFailure().recoverWithItem(fallback)');
    const supply = toFunction<R, [E]>(fallback);
    return this.recover((failure) => succeeded(supply(failure)));
  }

  /** Goes on with another Uni or promise. If that fails, its failure replaces the first. A cancel reaches it. */
  recoverWithUni<U extends UniLike>(fallback: U | ((failure: E, scope: Scope) => U)): Uni<T | ItemOf<U>> {
    const call = 'onFailure().recoverWithUni(fallback)';
    if (typeof fallback === 'function') {
      return this.recover((failure) => recovery<ItemOf<U>>(failure, (scope) => fallback(failure, scope), call));
    }
    const node = supplierToNode<ItemOf<U>>(fallback, call);
    return this.recover(() => node);
  }

  /** Gives `null` in place of the failure. */
  recoverWithNull(): Uni<T | null> {
    return this.recover(() => NULL);
  }

  /** Subscribes to the source again. It is no Uni, and runs nothing, until it says how often: `retry().atMost(3)`. */
  retry(): UniRetry<T, E>;
  retry(...args: unknown[]): UniRetry<T, E> {
    refuseArguments(args, 'onFailure().retry()', 'retry().atMost(n)');
    return new UniRetry(this.upstream, new RetryPolicy(this.matches), this.make);
  }

  private recover<R>(handler: (failure: E) => UniNode<R> | void): Uni<T | R> {
    return this.make.uni(recover(this.upstream, this.matches, handler));
  }
}
