import { requireScheduler, toMillis, toPeriod } from '@mutiny-ts/core/base';
import type { Duration, Scheduler } from '@mutiny-ts/core/base';
import { Ticks } from '@mutiny-ts/core/multi';
import type { Make } from '../make.js';
import type { Multi } from '../uni-and-multi.js';

/** A stream that counts the beats of a clock. Reached through `Multi.createFrom().ticks()`. */
export class MultiTimePulse {
  /** @internal */
  constructor(
    private readonly make: Make,
    private readonly first = 0,
    private readonly scheduler: Scheduler | undefined = undefined,
  ) {}

  /** Puts off the first tick, which otherwise comes at once. */
  startingAfter(delay: Duration): MultiTimePulse {
    return new MultiTimePulse(this.make, toMillis(delay, 'ticks().startingAfter(delay)'), this.scheduler);
  }

  /** Ticks on `scheduler` in place of the default one. */
  onExecutor(scheduler: Scheduler): MultiTimePulse {
    return new MultiTimePulse(this.make, this.first, requireScheduler(scheduler, 'ticks().onExecutor(scheduler)'));
  }

  /**
   * Emits 0, 1, 2 and so on, one each `period` from the first request until a cancel. A tick that was not requested
   * fails the stream with a `BackPressureFailure`, so put `onOverflow().drop()` before a consumer that may be slow.
   */
  every(period: Duration): Multi<number> {
    return this.make.multi(new Ticks(this.first, toPeriod(period, 'ticks().every(period)'), this.scheduler));
  }
}
