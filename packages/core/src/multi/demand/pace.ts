import type { Work } from '../../base/cancellation/cancellable.js';
import { requireCount } from '../../base/checks/checks.js';
import { toPeriod } from '../../base/time/duration.js';
import type { Scheduler } from '../../base/time/scheduler.js';
import { orDefault } from '../../base/time/schedulers.js';
import { connect } from '../links/connect.js';
import type { Sink, Source } from '../protocol.js';
import { DemandHoldingRelay } from './demand-holding-relay.js';
import type { DemandPacer, DemandRequest } from './pacer.js';

/** Lets demand through in rounds. What the subscriber does not use of a round is not saved up for a burst. */
export class PaceDemand<T> implements Source<T> {
  constructor(
    private readonly upstream: Source<T>,
    private readonly pacer: DemandPacer,
    private readonly scheduler: Scheduler | undefined,
  ) {}

  subscribe(downstream: Sink<T>): void {
    connect(this.upstream, new PaceDemandSink(downstream, this.pacer, orDefault(this.scheduler)));
  }
}

class PaceDemandSink<T> extends DemandHoldingRelay<T> {
  private allowance = 0;
  private observed = 0;
  private timer: Work | undefined = undefined;

  constructor(
    downstream: Sink<T>,
    private readonly pacer: DemandPacer,
    private readonly scheduler: Scheduler,
  ) {
    super(downstream);
  }

  override onItem(item: T): void {
    this.observed++;
    super.onItem(item);
  }

  protected regulate(): void {
    const portion = Math.min(this.allowance, this.held);
    if (this.allowance !== Infinity) this.allowance -= portion;
    this.letThrough(portion);
  }

  protected override onOpen(): void {
    this.beginRound(undefined);
  }

  protected override release(): void {
    this.timer?.cancel();
  }

  private beginRound(previous: DemandRequest | undefined): void {
    const call = 'paceDemand().using(pacer)';
    try {
      const round = previous ? this.pacer.apply(previous, this.observed) : this.pacer.initial();
      this.allowance = requireCount(round?.demand, call, "the round's demand");
      const delay = toPeriod(round.delay, call, "the round's delay");
      if (!this.outlet.closed) this.timer = this.scheduler.schedule(() => this.beginRound(round), delay);
    } catch (thrown) {
      return this.fail(thrown);
    }
    this.observed = 0;
    this.regulate();
  }
}
