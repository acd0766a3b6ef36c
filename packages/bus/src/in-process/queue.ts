import { RingBuffer, Capacity } from '@mutiny-ts/core/base';
import { NO_EVENT } from '../transport.js';
import type { Inbox, OverflowStrategy, Reader } from '../transport.js';
import type { QueueTicket } from './waiting-publish.js';

const READY = Promise.resolve();

/** The events that wait behind the one of their key which is being handled. */
interface KeyBacklog<T> {
  readonly key: unknown;
  readonly events: RingBuffer<T>;
  /**
   * Whether the member that first had it has left. It is then given up after each event, since the member that takes
   * it over may be a Multi that requests no more.
   */
  isOrphan: boolean;
}

/**
 * The events that wait for one subscriber, or for a group. Whichever member is free takes the next. An event whose key
 * is being handled joins the backlog of that key, so each member still sees its share in the order of publishing.
 */
export class Queue<T> {
  readonly capacity = new Capacity<QueueTicket>(0, 1 / 64);
  readonly members = new Set<QueueMember<T>>();
  dropped = 0;
  /** The topics to which its members publish dead letters. */
  readonly deadLetters = new Set<string>();
  private onIdle: (() => void) | undefined = undefined;
  private readonly events = new RingBuffer<T>();
  /** The key of each event. Only a group needs them. */
  private readonly keys = new RingBuffer<unknown>();
  private readonly backlogs = new Map<unknown, KeyBacklog<T>>();
  /** Backlogs that have no member, and wait for one to take them over. */
  private readonly orphans = new RingBuffer<KeyBacklog<T>>();
  /** Members that found nothing to take, the longest idle first. One that has left since is skipped. */
  private readonly idle = new RingBuffer<QueueMember<T>>();
  private draining = false;

  constructor(
    readonly onOverflow: OverflowStrategy,
    private readonly isGroup: boolean,
    private readonly onNoMembers: () => void,
  ) {}

  get makesWait(): boolean {
    return this.capacity.isFull && this.onOverflow === 'wait';
  }

  get isIdle(): boolean {
    return this.capacity.used === 0 && ![...this.members].some(({ isBusy }) => isBusy);
  }

  whenIdle(): Promise<void> {
    return new Promise((resolve) => (this.onIdle = resolve));
  }

  join(reader: Reader, bufferSize: number): Inbox<T> {
    const member = new QueueMember(this, reader, bufferSize);
    this.members.add(member);
    this.capacity.resize(this.capacity.limit + bufferSize);
    return member;
  }

  push(event: T, key: unknown, ticket: QueueTicket | undefined): void {
    if (this.capacity.isFull && ticket === undefined) {
      this.dropped++;
      if (this.onOverflow === 'drop-newest' || !this.dropOldest()) return;
    }
    this.events.push(event);
    if (this.isGroup) this.keys.push(key);
    this.capacity.enter(ticket);
    this.wakeOne();
  }

  drain(): void {
    this.draining = true;
    this.endIfDrained();
  }

  take(member: QueueMember<T>): T | typeof NO_EVENT {
    if (member.backlog === undefined && this.orphans.size > 0) member.backlog = this.orphans.shift();
    const event = member.backlog ? member.backlog.events.shift() : this.takeFree(member);
    if (event === NO_EVENT) {
      if (!member.isIdle) this.idle.push(member);
      member.isIdle = true;
      return event;
    }
    member.isBusy = true;
    member.inHand = event;
    if (member.isIdle) {
      // A Multi came by its own request. Left among the idle, it would use up a wake-up when it has no demand.
      member.isIdle = false;
      this.sweepIdle();
    }
    this.capacity.leave();
    this.wakeIfWorkIsLeft();
    return event;
  }

  done(member: QueueMember<T>): void {
    member.isBusy = false;
    member.inHand = undefined;
    const { backlog } = member;
    if (backlog && (backlog.events.size === 0 || backlog.isOrphan || member.reader === undefined))
      this.giveUpBacklog(member);
    if (this.draining) this.endIfDrained();
    if (this.onIdle && this.isIdle) this.onIdle();
  }

  /** Puts the member's event back ahead of the others of its key. `done` then hands them on to another member. */
  giveBack(member: QueueMember<T>): void {
    if (this.members.size === 0) return;
    const { events } = (member.backlog ??= { key: undefined, events: new RingBuffer<T>(), isOrphan: false });
    events.push(member.inHand as T);
    for (let left = events.size - 1; left > 0; left--) events.push(events.shift());
    this.capacity.enter();
  }

  leave(member: QueueMember<T>): void {
    if (!this.members.delete(member)) return;
    member.reader = undefined;
    if (this.members.size === 0) return this.close();
    this.capacity.resize(this.capacityWithout(member));
    // A call that is still under way keeps its key until it ends.
    if (!member.isBusy) this.giveUpBacklog(member);
    if (this.idle.size > 2 * this.members.size) this.sweepIdle();
    this.wakeIfWorkIsLeft();
    if (this.draining) this.endIfDrained();
    if (this.onIdle && this.isIdle) this.onIdle();
  }

  private takeFree(member: QueueMember<T>): T | typeof NO_EVENT {
    while (this.events.size > 0) {
      const event = this.events.shift();
      const key = this.isGroup ? this.keys.shift() : undefined;
      if (key === undefined) return event;
      const backlog = this.backlogs.get(key);
      if (backlog === undefined) {
        this.backlogs.set(key, (member.backlog = { key, events: new RingBuffer(), isOrphan: false }));
        return event;
      }
      backlog.events.push(event);
    }
    return NO_EVENT;
  }

  private giveUpBacklog(member: QueueMember<T>): void {
    const { backlog } = member;
    member.backlog = undefined;
    if (backlog === undefined) return;
    if (backlog.events.size === 0) return void this.backlogs.delete(backlog.key);
    backlog.isOrphan = true;
    this.orphans.push(backlog);
    this.wakeOne();
  }

  /**
   * Drops from a backlog first, since its events are older than all the others. A backlog whose member is not busy
   * keeps its first event, because `take` expects to find one.
   */
  private dropOldest(): boolean {
    for (const { backlog, isBusy } of this.members) {
      if (backlog === undefined || backlog.events.size <= (isBusy ? 0 : 1)) continue;
      backlog.events.shift();
      this.capacity.leave();
      return true;
    }
    if (this.events.size === 0) return false;
    this.events.shift();
    if (this.isGroup) this.keys.shift();
    this.capacity.leave();
    return true;
  }

  private wakeIfWorkIsLeft(): void {
    if (this.events.size > 0 || this.orphans.size > 0) this.wakeOne();
  }

  private wakeOne(): void {
    while (this.idle.size > 0) {
      const member = this.idle.shift();
      member.isIdle = false;
      if (member.reader) return member.reader.wake();
    }
  }

  private sweepIdle(): void {
    for (let left = this.idle.size; left > 0; left--) {
      const member = this.idle.shift();
      if (member.reader && member.isIdle) this.idle.push(member);
    }
  }

  /** Infinity cannot be subtracted, so that one case is summed anew. */
  private capacityWithout({ bufferSize }: QueueMember<T>): number {
    if (bufferSize !== Infinity) return this.capacity.limit - bufferSize;
    return [...this.members].reduce((sum, member) => sum + member.bufferSize, 0);
  }

  private endIfDrained(): void {
    if (this.capacity.used > 0) return;
    for (const member of this.members) if (!member.isBusy && this.members.delete(member)) member.reader!.end();
  }

  private close(): void {
    this.events.clear();
    this.keys.clear();
    for (const backlog of this.backlogs.values()) backlog.events.clear();
    this.backlogs.clear();
    this.orphans.clear();
    for (const ticket of this.capacity.takeAllTickets()) ticket.release();
    this.onNoMembers();
    this.onIdle?.();
  }
}

/** One member of a queue: the inbox from which a subscriber takes its events. */
class QueueMember<T> implements Inbox<T> {
  readonly ready = READY;
  isIdle = false;
  isBusy = false;
  inHand: T | undefined = undefined;
  backlog: KeyBacklog<T> | undefined = undefined;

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

  giveBack(): void {
    this.queue.giveBack(this);
  }

  leave(): void {
    this.queue.leave(this);
  }
}
