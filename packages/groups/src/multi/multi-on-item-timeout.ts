import { refuseArguments, requireArgument, requireScheduler, thrower } from '@mutiny-ts/core/base';
import type { Scheduler, Scope } from '@mutiny-ts/core/base';
import { EMPTY, supplierToSource, Timeout } from '@mutiny-ts/core/multi';
import type { Source } from '@mutiny-ts/core/multi';
import { failed, succeeded, supplied } from '@mutiny-ts/core/uni';
import type { TimeLimit, UniNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import type { ElementOf, FailureOr, StreamLike } from '../types.js';
import type { Multi } from '../uni-and-multi.js';

/**
 * What to do when an item of a {@link Multi} takes too long. The source is cancelled first. The stream's end, a failure
 * too, passes; that or a cancel clears the timer. Reached through `multi.ifNoItem().after(timeout)`.
 */
export class MultiOnItemTimeout<out T> {
  /** @internal */
  constructor(
    private readonly upstream: Source<T>,
    private readonly limit: TimeLimit,
    private readonly make: Make,
  ) {}

  /** Keeps the time on `scheduler` in place of the default one. */
  on(scheduler: Scheduler): MultiOnItemTimeout<T> {
    requireScheduler(scheduler, 'ifNoItem().after().on(scheduler)');
    return new MultiOnItemTimeout(this.upstream, { ...this.limit, scheduler }, this.make);
  }

  /**
   * Makes what follows the timeout wait, without limit, until the cancelled work has stopped: its clean-ups have ended, and
   * the promises that its callbacks returned have settled. So that work must obey its signal.
   */
  gracefully(): MultiOnItemTimeout<T>;
  gracefully(...args: unknown[]): MultiOnItemTimeout<T> {
    refuseArguments(args, 'ifNoItem().after().gracefully()', 'gracefully().fail()');
    return new MultiOnItemTimeout(this.upstream, { ...this.limit, graceful: true }, this.make);
  }

  /** Cancels the source, and fails with a `TimeoutException`. */
  fail(): Multi<T>;
  fail(...args: unknown[]): Multi<T> {
    refuseArguments(args, 'ifNoItem().after().fail()', 'failWith(failure)');
    return this.make.multi(new Timeout<T, never>(this.upstream, this.limit, failed));
  }

  /** Cancels the source, and fails with `failure`, or with what that function returns. */
  failWith(failure: FailureOr): Multi<T> {
    requireArgument(arguments.length, 'ifNoItem().after().failWith(failure)');
    return this.instead<never>(supplied(thrower(failure)));
  }

  /** Cancels the source, and completes. */
  recoverWithCompletion(): Multi<T> {
    return this.instead(succeeded(EMPTY));
  }

  /** Cancels the source, and goes on with another stream, which has no time limit. Its failure and a cancel pass. */
  recoverWithMulti<S extends StreamLike>(fallback: S | ((scope: Scope) => S)): Multi<T | ElementOf<S>> {
    const call = 'ifNoItem().after().recoverWithMulti(fallback)';
    return this.instead(succeeded(supplierToSource<ElementOf<S>>(fallback, call)));
  }

  private instead<R>(next: UniNode<Source<R>>): Multi<T | R> {
    return this.make.multi(new Timeout(this.upstream, this.limit, () => next));
  }
}
