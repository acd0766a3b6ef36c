import { advice, requireBoolean, requireOneOf, requirePositive } from '@mutiny-ts/core/base';
import { DemandPauser, PauseDemand } from '@mutiny-ts/core/multi';
import type { PauseOptions, PauseStrategy, Source } from '@mutiny-ts/core/multi';
import type { Make } from '../make.js';
import type { Multi } from '../uni-and-multi.js';

type Options = PauseOptions & { readonly paused: boolean };

/** Lets other code pause and resume a {@link Multi}, without cancelling it. Reached through `multi.pauseDemand()`. */
export class MultiDemandPausing<out T> {
  /** @internal */
  constructor(
    private readonly upstream: Source<T>,
    private readonly make: Make,
    private readonly options: Options = { paused: false, lateSubscription: false, bufferSize: 128, strategy: 'buffer' },
  ) {}

  /** Whether `using` pauses the pauser, so that the stream starts paused. */
  paused(paused = true): MultiDemandPausing<T> {
    return this.with({ paused: requireBoolean(paused, 'pauseDemand().paused(paused)') });
  }

  /** Whether a subscription that comes during a pause reaches the source only when that ends. */
  lateSubscription(late = true): MultiDemandPausing<T> {
    return this.with({ lateSubscription: requireBoolean(late, 'pauseDemand().lateSubscription(late)') });
  }

  /** How many items may arrive during a pause, by default 128. One more fails the stream with a `BackPressureFailure`. */
  bufferSize(size: number): MultiDemandPausing<T> {
    return this.with({ bufferSize: requirePositive(size, 'pauseDemand().bufferSize(size)') });
  }

  /** Keeps every item that arrives during a pause, for as long as there is memory. */
  bufferUnconditionally(): MultiDemandPausing<T> {
    return this.with({ bufferSize: Infinity });
  }

  /** What happens to items that were requested before a pause, and arrive during it. By default they are buffered. */
  bufferStrategy(strategy: PauseStrategy): MultiDemandPausing<T> {
    requireOneOf(strategy, ['buffer', 'drop', 'ignore'], 'pauseDemand().bufferStrategy(strategy)');
    return this.with({ strategy });
  }

  /** Holds requests back while `pauser` is paused. The end, a failure too, comes after the buffered items. A cancel passes. */
  using(pauser: DemandPauser): Multi<T> {
    if (!(pauser instanceof DemandPauser)) {
      throw new TypeError(advice(pauser, 'a new DemandPauser()', 'pauseDemand().using(pauser)'));
    }
    pauser.bound = true;
    if (this.options.paused) pauser.pause();
    return this.make.multi(new PauseDemand(this.upstream, pauser, this.options));
  }

  private with(change: Partial<Options>): MultiDemandPausing<T> {
    return new MultiDemandPausing(this.upstream, this.make, { ...this.options, ...change });
  }
}
