import { requirePositive, toMillis } from '@mutiny-ts/core/base';
import type { Duration } from '@mutiny-ts/core/base';
import { Broadcast } from '@mutiny-ts/core/multi';
import type { Source } from '@mutiny-ts/core/multi';
import type { Make } from '../make.js';
import type { Multi } from '../uni-and-multi.js';

/**
 * Shares one run of a {@link Multi}, at the pace of its slowest subscriber. Each gets the items from its subscription on,
 * and the end, a failure too. It reads 128 items ahead. By default it runs on when all have cancelled, and the items of
 * that time are lost. Reached through `multi.broadcast()`.
 */
export class MultiBroadcast<out T> {
  /** @internal */
  constructor(
    private readonly upstream: Source<T>,
    private readonly make: Make,
    private readonly grace: number | undefined = undefined,
  ) {}

  /** Cancels the source when it has had no subscriber for `delay`, by default at once. Later ones start a new run. */
  withCancellationAfterLastSubscriberDeparture(delay: Duration = 0): MultiBroadcast<T> {
    const grace = toMillis(delay, 'broadcast().withCancellationAfterLastSubscriberDeparture(delay)');
    return new MultiBroadcast(this.upstream, this.make, grace);
  }

  /** Starts the source at the first subscription. */
  toAllSubscribers(): Multi<T> {
    return this.toAtLeast(1);
  }

  /** Starts the source once it has `n` subscribers, so that none of them misses an item. */
  toAtLeast(n: number): Multi<T> {
    return this.make.multi(new Broadcast(this.upstream, requirePositive(n, 'broadcast().toAtLeast(n)'), this.grace));
  }
}
