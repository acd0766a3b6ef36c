import { requirePositive } from '../../base/checks/checks.js';
import { toPeriod } from '../../base/time/duration.js';
import type { Duration } from '../../base/time/duration.js';

/** One round of paced demand: how many items may be requested, and how long until the next round. */
export interface DemandRequest {
  /** How many items may be requested in this round. */
  readonly demand: number;
  /** The time until the next round. */
  readonly delay: Duration;
}

/** Sets the rate of a stream, for `multi.paceDemand().using(pacer)`. What a method throws fails the stream. */
export interface DemandPacer {
  /** The first round of a subscription. */
  initial(): DemandRequest;
  /** The next round, from the last one and the number of items that arrived during it. */
  apply(previous: DemandRequest, observedItems: number): DemandRequest;
}

/** Lets `demand` more items be requested every `delay`. It keeps no state, so streams can share it, each at that rate. */
export class FixedDemandPacer implements DemandPacer {
  private readonly request: DemandRequest;

  constructor(demand: number, delay: Duration) {
    const call = 'new FixedDemandPacer(demand, delay)';
    this.request = { demand: requirePositive(demand, call), delay: toPeriod(delay, call, 'delay') };
  }

  /** The one round that it always gives. */
  initial(): DemandRequest {
    return this.request;
  }

  /** The same round again. */
  apply(): DemandRequest {
    return this.request;
  }
}
