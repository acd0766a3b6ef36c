import { RingBuffer, Room } from '@mutiny-ts/core/base';
import { NO_EVENT } from '../transport.js';
import type { Inbox, OverflowStrategy, Reader } from '../transport.js';
import type { QueueTicket } from './waiting-publish.js';

const READY = Promise.resolve();

/** The events that wait behind the one of their key which is being handled. */
interface Line<T> {
  readonly key: unknown;
  readonly events: RingBuffer<T>;
  /** Its first member has left. It now changes hands after each event, since the taker may be a Multi that asks for no more. */
  isOrphan: boolean;
}

/**
 * The events that wait for one subscriber, or for a group. Whichever member is free takes the next. An event whose key
 * is being handled joins that member's line, so each member still sees its share in the order of publishing.
 */
export class Queue<T> {
  readonly room = new Room<QueueTicket>(0, 1 / 64);
  readonly members = new Set<Seat<T>>();
  dropped = 0;
  private readonly events = new RingBuffer<T>();
  /** The key of each event. Only a group needs them. */
  private readonly keys = new RingBuffer<unknown>();
  private readonly lines = new Map<unknown, Line<T>>();
  /** Lines whose member has left. */
  private readonly orphans = new RingBuffer<Line<T>>();
  /** Members that found nothing to take, longest first. One that has left since is passed over. */
  private readonly idle = new RingBuffer<Seat<T>>();
  private draining = false;

  constructor(
    readonly onOverflow: OverflowStrategy,
    private readonly isGroup: boolean,
    private readonly onDeserted: () => void,
  ) {}

  get makesWait(): boolean {
    return this.room.isFull && this.onOverflow === 'wait';
  }

  join(reader: Reader, bufferSize: number): Inbox<T> {
    const seat = new Seat(this, reader, bufferSize);
    this.members.add(seat);
    this.room.resize(this.room.capacity + bufferSize);
    return seat;
  }

  push(event: T, key: unknown, ticket: QueueTicket | undefined): void {
    if (this.room.isFull && ticket === undefined) {
      this.dropped++;
      if (this.onOverflow === 'drop-newest' || !this.dropOldest()) return;
    }
    this.events.push(event);
    if (this.isGroup) this.keys.push(key);
    this.room.enter(ticket);
    this.wakeOne();
  }

  drain(): void {
    this.draining = true;
    this.endIfDrained();
  }

  take(seat: Seat<T>): T | typeof NO_EVENT {
    if (seat.line === undefined && this.orphans.size > 0) seat.line = this.orphans.shift();
    const event = seat.line ? seat.line.events.shift() : this.takeFree(seat);
    if (event === NO_EVENT) {
      if (!seat.isIdle) this.idle.push(seat);
      seat.isIdle = true;
      return event;
    }
    seat.isBusy = true;
    if (seat.isIdle) {
      // A Multi came by its own request. Left among the idle, it would use up a wake-up when it has no demand.
      seat.isIdle = false;
      this.sweepIdle();
    }
    this.room.leave();
    this.wakeIfWorkIsLeft();
    return event;
  }

  done(seat: Seat<T>): void {
    seat.isBusy = false;
    const { line } = seat;
    if (line && (line.events.size === 0 || line.isOrphan || seat.reader === undefined)) this.giveUpLine(seat);
    if (this.draining) this.endIfDrained();
  }

  leave(seat: Seat<T>): void {
    if (!this.members.delete(seat)) return;
    seat.reader = undefined;
    if (this.members.size === 0) return this.desert();
    this.room.resize(this.capacityWithout(seat));
    // A call that is still under way keeps its key until it ends.
    if (!seat.isBusy) this.giveUpLine(seat);
    if (this.idle.size > 2 * this.members.size) this.sweepIdle();
    this.wakeIfWorkIsLeft();
    if (this.draining) this.endIfDrained();
  }

  private takeFree(seat: Seat<T>): T | typeof NO_EVENT {
    while (this.events.size > 0) {
      const event = this.events.shift();
      const key = this.isGroup ? this.keys.shift() : undefined;
      if (key === undefined) return event;
      const line = this.lines.get(key);
      if (line === undefined) {
        this.lines.set(key, (seat.line = { key, events: new RingBuffer(), isOrphan: false }));
        return event;
      }
      line.events.push(event);
    }
    return NO_EVENT;
  }

  private giveUpLine(seat: Seat<T>): void {
    const { line } = seat;
    seat.line = undefined;
    if (line === undefined) return;
    if (line.events.size === 0) return void this.lines.delete(line.key);
    line.isOrphan = true;
    this.orphans.push(line);
    this.wakeOne();
  }

  /** Events in a line are older than all the others. A line that no member is at work on keeps its first. */
  private dropOldest(): boolean {
    for (const { line, isBusy } of this.members) {
      if (line === undefined || line.events.size <= (isBusy ? 0 : 1)) continue;
      line.events.shift();
      this.room.leave();
      return true;
    }
    if (this.events.size === 0) return false;
    this.events.shift();
    if (this.isGroup) this.keys.shift();
    this.room.leave();
    return true;
  }

  private wakeIfWorkIsLeft(): void {
    if (this.events.size > 0 || this.orphans.size > 0) this.wakeOne();
  }

  private wakeOne(): void {
    while (this.idle.size > 0) {
      const seat = this.idle.shift();
      seat.isIdle = false;
      if (seat.reader) return seat.reader.wake();
    }
  }

  private sweepIdle(): void {
    for (let left = this.idle.size; left > 0; left--) {
      const seat = this.idle.shift();
      if (seat.reader && seat.isIdle) this.idle.push(seat);
    }
  }

  /** Infinity cannot be subtracted, so that one case is summed anew. */
  private capacityWithout({ bufferSize }: Seat<T>): number {
    if (bufferSize !== Infinity) return this.room.capacity - bufferSize;
    return [...this.members].reduce((sum, seat) => sum + seat.bufferSize, 0);
  }

  private endIfDrained(): void {
    if (this.room.used > 0) return;
    for (const seat of this.members) if (!seat.isBusy && this.members.delete(seat)) seat.reader!.end();
  }

  private desert(): void {
    this.events.clear();
    this.keys.clear();
    for (const line of this.lines.values()) line.events.clear();
    this.lines.clear();
    this.orphans.clear();
    for (const ticket of this.room.vacate()) ticket.release();
    this.onDeserted();
  }
}

/** One member's place at a queue. */
class Seat<T> implements Inbox<T> {
  readonly ready = READY;
  isIdle = false;
  isBusy = false;
  line: Line<T> | undefined = undefined;

  /** `reader` is let go when the member leaves. */
  constructor(
    private readonly queue: Queue<T>,
    public reader: Reader | undefined,
    readonly bufferSize: number,
  ) {}

  get dropped(): number {
    return this.queue.dropped;
  }

  take(): T | typeof NO_EVENT {
    return this.queue.take(this);
  }

  done(): void {
    this.queue.done(this);
  }

  leave(): void {
    this.queue.leave(this);
  }
}
