import type { Work } from '../../base/cancellation/cancellable.js';
import type { Scheduler } from '../../base/time/scheduler.js';
import { connect } from '../links/connect.js';
import { LinkScheduler } from '../links/link-scheduler.js';
import { Outlet } from '../links/outlet.js';
import type { Producer } from '../links/outlet.js';
import { PrefetchQueue } from '../links/prefetch-queue.js';
import type { Sink, Source } from '../protocol.js';

/** Moves every signal to a task of `scheduler`. One task delivers what had arrived when it began. */
export class EmitOn<T> implements Source<T> {
  constructor(
    private readonly upstream: Source<T>,
    private readonly scheduler: Scheduler,
    private readonly bufferSize: number,
  ) {}

  subscribe(downstream: Sink<T>): void {
    const subscription = new EmitOnSubscription(downstream, this.scheduler, this.bufferSize);
    subscription.outlet.open();
    if (!subscription.outlet.closed) connect(this.upstream, subscription.input);
  }
}

class EmitOnSubscription<T> implements Producer {
  readonly outlet: Outlet<T>;
  readonly input: PrefetchQueue<T>;
  private readonly scheduler: Scheduler;
  private task: Work | undefined = undefined;
  private scheduled = false;

  constructor(downstream: Sink<T>, scheduler: Scheduler, bufferSize: number) {
    this.outlet = new Outlet(downstream, this);
    this.scheduler = new LinkScheduler(this.outlet, scheduler);
    this.input = new PrefetchQueue(downstream.job, downstream.depth + 1, bufferSize, () => this.onRequest());
  }

  onRequest(): void {
    const { input, outlet } = this;
    if (this.scheduled || outlet.closed || !(input.exhausted || (input.queue.size > 0 && outlet.wanted > 0))) return;
    this.scheduled = true;
    this.task = this.scheduler.schedule(() => this.deliver(), 0);
  }

  onCancel(): void {
    this.task?.cancel();
    this.input.cancel();
  }

  private deliver(): void {
    const { input, outlet } = this;
    for (let left = input.queue.size; left > 0 && outlet.wanted > 0 && !outlet.closed; left--) {
      outlet.emit(input.queue.shift());
      input.replenish();
    }
    this.scheduled = false;
    if (outlet.closed) return;
    if (!input.exhausted) this.onRequest();
    else if (input.hasFailed) outlet.fail(input.takeFailure());
    else outlet.complete();
  }
}
