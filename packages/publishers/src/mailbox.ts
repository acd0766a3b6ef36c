import { RingBuffer, Room } from '@mutiny-ts/core/base';
import type { Scheduler, Ticket, Work } from '@mutiny-ts/core/base';
import { Member } from '@mutiny-ts/core/multi';
import type { Club, End, Sink } from '@mutiny-ts/core/multi';

/** One subscriber's own buffer, which is delivered from tasks of a scheduler. */
export class Mailbox<T> implements Club<T> {
  readonly room: Room;
  private readonly member: Member<T>;
  private readonly items = new RingBuffer<T>();
  private ending: End | undefined = undefined;
  private scheduled = false;
  private task: Work | undefined = undefined;

  /** `onGone` hears that the mailbox takes no more items. */
  constructor(
    downstream: Sink<T>,
    capacity: number,
    private readonly scheduler: Scheduler,
    private readonly onGone: (mailbox: Mailbox<T>) => void,
  ) {
    this.room = new Room(capacity);
    this.member = new Member(downstream, this);
  }

  /** How many more items were requested than have been posted. */
  get demand(): number {
    return this.member.outlet.wanted - this.items.size;
  }

  open(): void {
    this.member.open();
  }

  post(item: T, ticket?: Ticket): void {
    this.items.push(item);
    this.room.enter(ticket);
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
    const { outlet } = this.member;
    const isDue = this.items.size > 0 ? outlet.wanted > 0 : this.ending !== undefined;
    if (this.scheduled || !isDue || outlet.closed) return;
    this.scheduled = true;
    try {
      this.task = this.scheduler.schedule(() => this.deliver(), 0);
    } catch (failure) {
      // No task will ever deliver, so this is the one signal that is sent on the caller's stack.
      this.empty();
      this.member.end({ failure });
    }
  }

  onLeave(): void {
    this.task?.cancel();
    this.empty();
  }

  /** One task delivers only what was there when it began, so that other subscribers get their turn. */
  private deliver(): void {
    const { items, member } = this;
    for (let left = items.size; left > 0 && items.size > 0 && member.outlet.wanted > 0; left--) {
      this.room.leave();
      member.emit(items.shift());
    }
    this.scheduled = false;
    if (items.size > 0 || this.ending === undefined) return this.onRequest();
    this.onGone(this);
    member.end(this.ending);
  }

  private empty(): void {
    this.onGone(this);
    this.items.clear();
    for (const ticket of this.room.vacate()) ticket.release();
  }
}
