import { RingBuffer, Capacity } from '@mutiny-ts/core/base';
import type { Scheduler, Ticket, Work } from '@mutiny-ts/core/base';
import { SharedSubscriber } from '@mutiny-ts/core/multi';
import type { SharedStream, End, Sink } from '@mutiny-ts/core/multi';

/** One subscriber's own buffer, which is delivered from tasks of a scheduler. */
export class Mailbox<T> implements SharedStream<T> {
  readonly capacity: Capacity;
  private readonly subscriber: SharedSubscriber<T>;
  private readonly items = new RingBuffer<T>();
  private ending: End | undefined = undefined;
  private scheduled = false;
  private task: Work | undefined = undefined;

  /** `onGone` hears that the mailbox takes no more items. */
  constructor(
    downstream: Sink<T>,
    limit: number,
    private readonly scheduler: Scheduler,
    private readonly onGone: (mailbox: Mailbox<T>) => void,
  ) {
    this.capacity = new Capacity(limit);
    this.subscriber = new SharedSubscriber(downstream, this);
  }

  /** How many more items were requested than have been posted. */
  get demand(): number {
    return this.subscriber.outlet.wanted - this.items.size;
  }

  open(): void {
    this.subscriber.open();
  }

  post(item: T, ticket?: Ticket): void {
    this.items.push(item);
    this.capacity.enter(ticket);
    this.onRequest();
  }

  /** Ends after the buffered items. */
  end(end: End): void {
    this.ending ??= end;
    this.onRequest();
  }

  /** Discards the buffered items, and fails. */
  evict(failure: unknown): void {
    this.empty();
    this.end({ failure });
  }

  onRequest(): void {
    const { outlet } = this.subscriber;
    const isDue = this.items.size > 0 ? outlet.wanted > 0 : this.ending !== undefined;
    if (this.scheduled || !isDue || outlet.closed) return;
    this.scheduled = true;
    try {
      this.task = this.scheduler.schedule(() => this.deliver(), 0);
    } catch (failure) {
      // No task will ever deliver, so this is the one signal that is sent on the caller's stack.
      this.empty();
      this.subscriber.end({ failure });
    }
  }

  onLeave(): void {
    this.task?.cancel();
    this.empty();
  }

  /** One task delivers only what was there when it began, so that other subscribers get their turn. */
  private deliver(): void {
    const { items, subscriber } = this;
    for (let left = items.size; left > 0 && items.size > 0 && subscriber.outlet.wanted > 0; left--) {
      this.capacity.leave();
      subscriber.emit(items.shift());
    }
    this.scheduled = false;
    if (items.size > 0 || this.ending === undefined) return this.onRequest();
    this.onGone(this);
    subscriber.end(this.ending);
  }

  private empty(): void {
    this.onGone(this);
    this.items.clear();
    for (const ticket of this.capacity.takeAllTickets()) ticket.release();
  }
}
