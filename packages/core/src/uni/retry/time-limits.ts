import { orDefault } from '../../base/time/schedulers.js';
import { SteadyClock } from '../../base/time/steady-clock.js';
import type { RetryExtras } from './policy.js';

/** The limits that a retry policy sets on time, for one subscription. */
export class RetryTimeLimits {
  private readonly clock = new SteadyClock();
  private readonly subscribedAt: number;
  /** When `within` began to count. With `resetOnItem`, that is unknown until a failure comes. */
  private countsFrom: number | undefined;

  constructor(private readonly extras: RetryExtras) {
    this.subscribedAt = this.clock.now(orDefault(extras.scheduler));
    this.countsFrom = extras.resetOnItem ? undefined : this.subscribedAt;
  }

  /** Most policies have none, and so need no clock. */
  static of(extras: RetryExtras): RetryTimeLimits | undefined {
    return (extras.expiresIn ?? extras.within ?? extras.until) === undefined ? undefined : new RetryTimeLimits(extras);
  }

  reset(): void {
    this.countsFrom = undefined;
  }

  /** Whether a retry may start after `delay` more milliseconds. */
  allow(delay: number): boolean {
    const { expiresIn = Infinity, within = Infinity, until } = this.extras;
    const scheduler = orDefault(this.extras.scheduler);
    // A moment is read on the wall clock, even if that was set back.
    if (until !== undefined && scheduler.now() + delay > until) return false;
    const now = this.clock.now(scheduler);
    this.countsFrom ??= now;
    return now + delay <= Math.min(this.subscribedAt + expiresIn, this.countsFrom + within);
  }
}
