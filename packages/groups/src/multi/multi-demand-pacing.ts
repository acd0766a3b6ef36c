import { advice, hasMethod, requireScheduler } from '@mutiny-ts/core/base';
import type { Scheduler } from '@mutiny-ts/core/base';
import { PaceDemand } from '@mutiny-ts/core/multi';
import type { DemandPacer, Source } from '@mutiny-ts/core/multi';
import type { Make } from '../make.js';
import type { Multi } from '../uni-and-multi.js';

/** Limits the rate at which a {@link Multi} is asked for items. Reached through `multi.paceDemand()`. */
export class MultiDemandPacing<out T> {
  /** @internal */
  constructor(
    private readonly upstream: Source<T>,
    private readonly make: Make,
    private readonly scheduler: Scheduler | undefined = undefined,
  ) {}

  /** Keeps the time on `scheduler` in place of the default one. */
  on(scheduler: Scheduler): MultiDemandPacing<T> {
    return new MultiDemandPacing(this.upstream, this.make, requireScheduler(scheduler, 'paceDemand().on(scheduler)'));
  }

  /**
   * Asks the source, in each round, for no more than `pacer` allows and the subscriber has requested. Requests that
   * a slow source has not met stay open, so it may catch up in a burst. If the pacer throws, the stream fails. The end
   * or a cancel clears the timer.
   *
   * @example
   * ids.paceDemand().using(new FixedDemandPacer(10, '1s'))
   */
  using(pacer: DemandPacer): Multi<T> {
    if (!hasMethod(pacer, 'initial') || !hasMethod(pacer, 'apply')) {
      const expected = "a DemandPacer, such as new FixedDemandPacer(10, '1s')";
      throw new TypeError(advice(pacer, expected, 'paceDemand().using(pacer)'));
    }
    return this.make.multi(new PaceDemand(this.upstream, pacer, this.scheduler));
  }
}
