import { Capacity, RingBuffer, withThrown } from '@mutiny-ts/core/base';
import type { Scheduler, Ticket } from '@mutiny-ts/core/base';
import { LinkScheduler, ScheduledDrain, SharedSubscriber } from '@mutiny-ts/core/multi';
import type { End, Outlet, SharedStream, Sink } from '@mutiny-ts/core/multi';

/** One subscriber's own buffer, which is delivered from tasks of a scheduler. */
export class Mailbox<T> extends ScheduledDrain<T> implements SharedStream<T> {
  readonly capacity: Capacity;
  readonly outlet: Outlet<T>;
  protected readonly scheduler: Scheduler;
  protected readonly items = new RingBuffer<T>();
  private readonly subscriber: SharedSubscriber<T>;
  private ending: End | undefined = undefined;

  /** `onGone` is called when the mailbox stops taking items. */
  constructor(
    downstream: Sink<T>,
    limit: number,
    scheduler: Scheduler,
    private readonly onGone: (mailbox: Mailbox<T>) => void,
  ) {
    super();
    this.capacity = new Capacity(limit);
    this.subscriber = new SharedSubscriber(downstream, this);
    this.outlet = this.subscriber.outlet;
    this.scheduler = new LinkScheduler(
      { closed: false, abort: (failure) => this.onSchedulerFailure(failure) },
      scheduler,
    );
  }

  /** How many more items were requested than have been posted. */
  get demand(): number {
    return this.outlet.wanted - this.items.size;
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

  onLeave(): void {
    this.cancelTask();
    this.empty();
  }

  protected get hasEnd(): boolean {
    return this.ending !== undefined;
  }

  protected deliverItem(item: T): void {
    this.capacity.leave();
    this.subscriber.emit(item);
  }

  protected deliverEnd(): void {
    this.onGone(this);
    this.subscriber.end(this.ending!);
  }

  /**
   * If the scheduler throws, no task will ever deliver. So this is the one signal that is sent on the caller's stack.
   */
  private onSchedulerFailure(failure: unknown): void {
    this.empty();
    const { ending } = this;
    this.subscriber.end({ failure: typeof ending === 'object' ? withThrown(ending.failure, failure) : failure });
  }

  private empty(): void {
    this.onGone(this);
    this.items.clear();
    for (const ticket of this.capacity.takeAllTickets()) ticket.release();
  }
}
