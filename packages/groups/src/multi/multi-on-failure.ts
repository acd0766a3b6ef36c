import { refuseArguments, requireArgument, requireFunction, requireObserver, toFunction } from '@mutiny-ts/core/base';
import type { FailureFilter, Scope } from '@mutiny-ts/core/base';
import { argumentToSource, ArraySource, Deferred, EMPTY, Recover, toSource } from '@mutiny-ts/core/multi';
import type { Source } from '@mutiny-ts/core/multi';
import { callOnFailure, failed, handling, recover, RetryPolicy, succeeded } from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import type { ElementOf, StreamLike, UniLike } from '../types.js';
import type { Multi } from '../uni-and-multi.js';
import { MultiRetry } from './multi-retry.js';

/**
 * What to do when a {@link Multi} fails. Items, and a failure that the filter rejects, pass untouched. A callback that
 * throws gives a `CompositeException` of both failures, unless it rethrows the one that it was given.
 * Reached through `multi.onFailure()`.
 */
export class MultiOnFailure<out T, E = unknown> {
  /** @internal */
  constructor(
    private readonly upstream: Source<T>,
    private readonly matches: FailureFilter,
    private readonly make: Make,
  ) {}

  /** Shows the failure to `callback`, and passes it on. If `callback` throws, both failures go on. */
  invoke(callback: (failure: E) => void): Multi<T> {
    const observer = requireObserver(callback, 'onFailure().invoke(callback)');
    return this.recover<never>((failure) => void observer(failure));
  }

  /** Waits for the Uni or promise of `action`, and passes the failure on, with its own if any. A cancel reaches it. */
  call(action: (failure: E, scope: Scope) => UniLike): Multi<T> {
    requireFunction(action, 'onFailure().call(action)');
    return this.make.multi(new Recover<T, never>(this.upstream, (node) => callOnFailure(node, this.matches, action)));
  }

  /** Fails with what `mapper` returns in place of the failure. A promise is not waited for. If `mapper` throws, both failures go on. */
  transform(mapper: (failure: E) => unknown): Multi<T> {
    requireFunction(mapper, 'onFailure().transform(mapper)');
    return this.recover<never>((failure) => failed(mapper(failure)));
  }

  /**
   * Ends the stream with one last item in place of the failure: `fallback`, or what that function returns. The item
   * waits for demand. If the function throws, both failures go on.
   *
   * @example
   * prices.onFailure(TimeoutException).recoverWithItem(lastKnownPrice)
   */
  recoverWithItem<R>(fallback: R | ((failure: E) => R)): Multi<T | R> {
    requireArgument(arguments.length, 'onFailure().recoverWithItem(fallback)');
    const supply = toFunction<R, [E]>(fallback);
    return this.recover((failure) => succeeded(new ArraySource([supply(failure)])));
  }

  /** Completes in place of the failure. */
  recoverWithCompletion(): Multi<T> {
    return this.recover(() => succeeded(EMPTY));
  }

  /** Goes on with another stream. If that fails, its failure replaces the first. Unmet demand and a cancel reach it. */
  recoverWithMulti<S extends StreamLike>(fallback: S | ((failure: E, scope: Scope) => S)): Multi<T | ElementOf<S>> {
    const call = 'onFailure().recoverWithMulti(fallback)';
    if (typeof fallback !== 'function') {
      const source = succeeded(argumentToSource<ElementOf<S>>(fallback, call));
      return this.recover(() => source);
    }
    return this.recover((failure) =>
      succeeded(
        new Deferred((scope) => handling(failure, () => toSource<ElementOf<S>>(fallback(failure, scope), call))),
      ),
    );
  }

  /** Subscribes to the source again, so its items may come again. The chain goes on with how often: `.atMost(3)`. */
  retry(): MultiRetry<T, E>;
  retry(...args: unknown[]): MultiRetry<T, E> {
    refuseArguments(args, 'onFailure().retry()', 'retry().atMost(n)');
    return new MultiRetry(this.upstream, new RetryPolicy(this.matches), this.make);
  }

  private recover<R>(handler: (failure: E) => UniNode<Source<R>> | void): Multi<T | R> {
    return this.make.multi(new Recover<T, R>(this.upstream, (node) => recover(node, this.matches, handler)));
  }
}
