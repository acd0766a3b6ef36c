import { advice, isPositive } from '../../base/checks/checks.js';
import { connect } from '../links/connect.js';
import type { Sink, Source } from '../protocol.js';
import { DemandHoldingRelay } from './demand-holding-relay.js';

/** Asks the upstream for one portion of the demand at a time, and for the next when that has been met. */
export class CapDemand<T> implements Source<T> {
  constructor(
    private readonly upstream: Source<T>,
    private readonly portionOf: (demand: number) => number,
  ) {}

  subscribe(downstream: Sink<T>): void {
    connect(this.upstream, new CapDemandSink(downstream, this.portionOf));
  }
}

class CapDemandSink<T> extends DemandHoldingRelay<T> {
  /** The user's callback may request, and the same demand must not be let through twice. */
  private isLooping = false;

  constructor(
    downstream: Sink<T>,
    private readonly portionOf: (demand: number) => number,
  ) {
    super(downstream);
  }

  override onItem(item: T): void {
    super.onItem(item);
    this.regulate();
  }

  protected regulate(): void {
    const { held } = this;
    if (this.isLooping || held === 0 || this.outstanding > 0 || this.outlet.closed) return;
    let portion: number;
    try {
      this.isLooping = true;
      portion = this.portionOf(held);
      this.isLooping = false;
      if (!isPositive(portion) || portion > held) {
        const expected = `a whole number from 1 to the demand, ${held}`;
        throw new RangeError(advice(portion, expected, 'capDemandsUsing(cap)', "the callback's result"));
      }
    } catch (thrown) {
      return this.fail(thrown);
    }
    this.letThrough(portion);
  }
}
