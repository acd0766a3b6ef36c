import { requireFunction, toMillis } from '@mutiny-ts/core/base';
import type { Duration } from '@mutiny-ts/core/base';
import { expiryIn, memoize } from '@mutiny-ts/core/uni';
import type { Expiry, UniNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import { warnUnfinished } from '../unfinished.js';
import type { Uni } from '../uni-and-multi.js';

/**
 * How long to keep the result of a {@link Uni}. All who subscribe while it runs share that run, which has the context of
 * the first. One who cancels only leaves; when the last one leaves, the run is cancelled and nothing is kept.
 * Reached through `uni.memoize()`.
 *
 * Put a timeout above `memoize()`. One below it ends only its own caller's wait, so a run that hangs blocks all later
 * callers for as long as their waits overlap.
 */
export class UniMemoize<out T> {
  /** @internal */
  constructor(
    private readonly upstream: UniNode<T>,
    private readonly make: Make,
    private readonly keepsFailures = true,
  ) {}

  /** @internal */
  get then(): undefined {
    return warnUnfinished('memoize()', 'indefinitely()');
  }

  /** Keeps no failure: those who were waiting get it, and the next subscriber runs the source again. */
  itemsOnly(): UniMemoize<T> {
    return new UniMemoize(this.upstream, this.make, false);
  }

  /**
   * Keeps the item or the failure for good. Put a timeout above `memoize()`, so that a run that hangs cannot block later
   * callers, and add {@link itemsOnly}, so that the timeout is not kept.
   */
  indefinitely(): Uni<T> {
    return this.keep(() => () => false);
  }

  /** Keeps the item or the failure until `isStale`, asked at each later subscription, is true. A throw fails that one. */
  until(isStale: () => boolean): Uni<T> {
    requireFunction(isStale, 'memoize().until(isStale)');
    return this.keep(() => isStale);
  }

  /** Keeps the item or the failure for `duration` from its arrival. */
  forFixedDuration(duration: Duration): Uni<T> {
    const millis = toMillis(duration, 'memoize().forFixedDuration(duration)');
    return this.keep(() => expiryIn(millis));
  }

  /**
   * Keeps each item for as long as `lifetime` says. A failure is not kept, nor an item whose time has passed.
   * If `lifetime` throws, that is the failure.
   * Put a timeout above `memoize()`, so that a run that hangs cannot block later callers.
   *
   * @example
   * login.memoize().forDuration((token) => token.expiresInMs - 5_000)
   */
  forDuration(lifetime: (item: T) => Duration): Uni<T> {
    const call = 'memoize().forDuration(lifetime)';
    requireFunction(lifetime, call);
    const ofItem = (item: T): Expiry => {
      const left = lifetime(item);
      return expiryIn(typeof left === 'number' && left < 0 ? 0 : toMillis(left, call, "the callback's result"));
    };
    return this.make.uni(memoize(this.upstream, { ofItem, ofFailure: undefined }));
  }

  private keep(expiry: () => Expiry): Uni<T> {
    return this.make.uni(
      memoize(this.upstream, { ofItem: expiry, ofFailure: this.keepsFailures ? expiry : undefined }),
    );
  }
}
