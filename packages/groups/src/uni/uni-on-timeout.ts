import {
  refuseArguments,
  requireArgument,
  requireCount,
  requireInteger,
  requireScheduler,
  thrower,
  toFunction,
} from '@mutiny-ts/core/base';
import type { Scheduler, Scope } from '@mutiny-ts/core/base';
import { failed, hedge, supplied, supplierToNode, timeout } from '@mutiny-ts/core/uni';
import type { TimeLimit, UniNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import type { FailureOr, ItemOf, UniLike } from '../types.js';
import { warnUnfinished } from '../unfinished.js';
import type { Uni } from '../uni-and-multi.js';

/**
 * What to do when a {@link Uni} takes too long. A result in time passes; that or a cancel clears the timer.
 * Reached through `uni.ifNoItem().after(timeout)`.
 */
export class UniOnTimeout<out T> {
  /** @internal */
  constructor(
    private readonly upstream: UniNode<T>,
    private readonly limit: TimeLimit,
    private readonly make: Make,
  ) {}

  /** @internal */
  get then(): undefined {
    return warnUnfinished('ifNoItem().after(…)', 'fail()');
  }

  /** Keeps the time on `scheduler` in place of the default one. */
  on(scheduler: Scheduler): UniOnTimeout<T> {
    requireScheduler(scheduler, 'ifNoItem().after().on(scheduler)');
    return new UniOnTimeout(this.upstream, { ...this.limit, scheduler }, this.make);
  }

  /**
   * Makes what follows the timeout wait, without limit, until the cancelled work has stopped: its clean-ups have ended, and
   * the promises that its callbacks returned have settled. So that work must obey its signal.
   */
  gracefully(): UniOnTimeout<T>;
  gracefully(...args: unknown[]): UniOnTimeout<T> {
    refuseArguments(args, 'ifNoItem().after().gracefully()', 'gracefully().fail()');
    return new UniOnTimeout(this.upstream, { ...this.limit, graceful: true }, this.make);
  }

  /** Cancels the source, and fails with a `TimeoutException`. */
  fail(): Uni<T>;
  fail(...args: unknown[]): Uni<T> {
    refuseArguments(args, 'ifNoItem().after().fail()', 'failWith(failure)');
    return this.make.uni(timeout(this.upstream, this.limit, failed));
  }

  /** Cancels the source, and fails with `failure`, or with what that function returns. */
  failWith(failure: FailureOr): Uni<T> {
    requireArgument(arguments.length, 'ifNoItem().after().failWith(failure)');
    return this.instead(supplied(thrower(failure)));
  }

  /** Cancels the source, and gives `fallback`, or what that function returns. If it throws, the Uni fails. */
  recoverWithItem<R>(fallback: R | (() => R)): Uni<T | R> {
    requireArgument(arguments.length, 'ifNoItem().after().recoverWithItem(fallback)');
    return this.instead(supplied(toFunction(fallback)));
  }

  /** Cancels the source, and goes on with another Uni or promise, which has no time limit. Its failure and a cancel pass. */
  recoverWithUni<U extends UniLike>(fallback: U | ((scope: Scope) => U)): Uni<T | ItemOf<U>> {
    return this.instead(supplierToNode<ItemOf<U>>(fallback, 'ifNoItem().after().recoverWithUni(fallback)'));
  }

  /**
   * Leaves the source running, and starts up to `n` more attempts, each one timeout after the last. The first item wins, and
   * it or a cancel cancels the rest. It fails once all have, with a `CompositeException` if there were several. Use it
   * only for calls that are safe to repeat.
   */
  hedge(n = 1): Uni<T> {
    const call = 'ifNoItem().after().hedge(n)';
    return this.make.uni(hedge(this.upstream, requireCount(requireInteger(n, call), call), this.limit));
  }

  private instead<R>(node: UniNode<R>): Uni<T | R> {
    return this.make.uni(timeout(this.upstream, this.limit, () => node));
  }
}
