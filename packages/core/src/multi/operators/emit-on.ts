import type { Work } from '../../base/cancellation/cancellable.js';
import type { Scheduler } from '../../base/time/scheduler.js';
import { connect } from '../links/connect.js';
import { LinkScheduler } from '../links/link-scheduler.js';
import { Outlet } from '../links/outlet.js';
import type { Producer } from '../links/outlet.js';
import { Lane } from '../links/prefetch-queue.js';
import type { Sink, Source } from '../protocol.js';

/** Moves every signal to a task of `scheduler`. One task delivers what had arrived when it began. */
export class EmitOn<T> implements Source<T> {
  constructor(
    private readonly upstream: Source<T>,
    private readonly scheduler: Scheduler,
    private readonly bufferSize: number,
  ) {}

  subscribe(downstream: Sink<T>): void {
    const courier = new Courier(downstream, this.scheduler, this.bufferSize);
    courier.outlet.open();
    if (!courier.outlet.closed) connect(this.upstream, courier.lane);
  }
}

class Courier<T> implements Producer {
  readonly outlet: Outlet<T>;
  readonly lane: Lane<T>;
  private readonly scheduler: Scheduler;
  private task: Work | undefined = undefined;
  private scheduled = false;

  constructor(downstream: Sink<T>, scheduler: Scheduler, bufferSize: number) {
    this.outlet = new Outlet(downstream, this);
    this.scheduler = new LinkScheduler(this.outlet, scheduler);
    this.lane = new Lane(downstream.job, downstream.depth + 1, bufferSize, () => this.onRequest());
  }

  onRequest(): void {
    const { lane, outlet } = this;
    if (this.scheduled || outlet.closed || !(lane.exhausted || (lane.queue.size > 0 && outlet.wanted > 0))) return;
    this.scheduled = true;
    this.task = this.scheduler.schedule(() => this.deliver(), 0);
  }

  onCancel(): void {
    this.task?.cancel();
    this.lane.cancel();
  }

  private deliver(): void {
    const { lane, outlet } = this;
    for (let left = lane.queue.size; left > 0 && outlet.wanted > 0 && !outlet.closed; left--) {
      outlet.emit(lane.queue.shift());
      lane.replenish();
    }
    this.scheduled = false;
    if (outlet.closed) return;
    if (!lane.exhausted) this.onRequest();
    else if (lane.hasFailed) outlet.fail(lane.takeFailure());
    else outlet.complete();
  }
}
