import type { RingBuffer } from '../../base/queues/ring-buffer.js';
import type { Scheduler } from '../../base/time/scheduler.js';
import { connect } from '../links/connect.js';
import { sendEnd } from '../links/end.js';
import { LinkScheduler } from '../links/link-scheduler.js';
import { Outlet } from '../links/outlet.js';
import type { Producer } from '../links/outlet.js';
import { PrefetchQueue } from '../links/prefetch-queue.js';
import { ScheduledDrain } from '../links/scheduled-drain.js';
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

/** The upstream calls the prefetch queue, which only keeps the item. It goes on from a task, on a new stack. */
const FRAMES = 1;

class EmitOnSubscription<T> extends ScheduledDrain<T> implements Producer {
  readonly outlet: Outlet<T>;
  readonly input: PrefetchQueue<T>;
  protected readonly scheduler: Scheduler;
  protected readonly items: RingBuffer<T>;

  constructor(downstream: Sink<T>, scheduler: Scheduler, bufferSize: number) {
    super();
    this.outlet = new Outlet(downstream, this);
    this.scheduler = new LinkScheduler(this.outlet, scheduler);
    this.input = new PrefetchQueue(downstream.job, downstream.depth + FRAMES, bufferSize, () => this.onRequest());
    this.items = this.input.queue;
  }

  onCancel(): void {
    this.cancelTask();
    this.input.cancel();
  }

  protected get hasEnd(): boolean {
    return this.input.ended;
  }

  protected deliverItem(item: T): void {
    this.outlet.emit(item);
    this.input.replenish();
  }

  protected deliverEnd(): void {
    sendEnd(this.input.takeEnd(), this.outlet);
  }
}
