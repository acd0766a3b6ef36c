import { advice, DEFAULT_BUFFER_LIMIT, describe, observers, overflow, WaitBatcher } from '@mutiny-ts/core/base';
import type { TraceHeaders } from '@mutiny-ts/core/base';
import { isRepetition } from '../distinct.js';
import { wrapIfNeeded } from '../envelope.js';
import type { Envelope } from '../envelope.js';
import type { Topic, TopicOptions } from '../topic.js';
import { NO_EVENT } from '../transport.js';
import type { Inbox, QueueSettings, Reader } from '../transport.js';
import { Queue } from './queue.js';
import { WaitingPublish } from './waiting-publish.js';

/** The state of one topic on one bus: its queues, and its last event if an option needs that. */
export class Channel<T> {
  options: TopicOptions<T>;
  readonly queues = new Set<Queue<T | Envelope<T>>>();
  private readonly groups = new Map<string, Queue<T | Envelope<T>>>();
  private last: T | typeof NO_EVENT = NO_EVENT;
  private lastGiven: unknown = undefined;
  private readonly waits = new WaitBatcher(() => new WaitingPublish());
  private lastKey: unknown = undefined;

  /**
   * `onIdle` is called when the channel has no state left, so that it can be removed and short-lived topics do not
   * leak.
   */
  constructor(
    public lastSeen: Topic<T>,
    private readonly onIdle: () => void,
  ) {
    this.options = lastSeen.options;
  }

  get queued(): number {
    let sum = 0;
    for (const { capacity } of this.queues) sum += capacity.used;
    return sum;
  }

  /** Gives the event to every queue, or throws and gives it to none. Returns the wait, if any queue was full. */
  publish(event: T, given: unknown, trace: TraceHeaders | undefined): WaitingPublish | undefined {
    const { distinct, retain, key: keyOf } = this.options;
    if (distinct && this.last !== NO_EVENT && isRepetition(distinct, this.last, event)) return undefined;
    const key = keyOf?.(event);
    let waiting: WaitingPublish | undefined;
    for (const queue of this.queues) {
      if (!queue.makesWait) continue;
      if (queue.capacity.waiting >= DEFAULT_BUFFER_LIMIT) {
        const remedy = "Await each publish, or give the slow subscriber onOverflow: 'drop-oldest'";
        throw overflow(`bus.publish(${describe(this.lastSeen.name)})`, DEFAULT_BUFFER_LIMIT, remedy);
      }
      waiting ??= this.waits.next(queue.capacity.waiting);
    }
    if (distinct || retain) {
      this.last = event;
      this.lastGiven = given;
      this.lastKey = key;
    }
    const carried = wrapIfNeeded(event, given, trace);
    for (const queue of this.queues) {
      const { dropped } = queue;
      queue.push(carried, key, queue.makesWait ? waiting!.in(queue) : undefined);
      if (queue.dropped > dropped) observers.tell?.({ type: 'drop', topic: this.lastSeen.name, queued: this.queued });
    }
    return waiting;
  }

  join({ bufferSize, onOverflow, group, deadLetter, call }: QueueSettings, reader: Reader): Inbox<T> {
    const known = group === undefined ? undefined : this.groups.get(group);
    if (known && known.onOverflow !== onOverflow) {
      const expected = `${describe(known.onOverflow)}, as for the other members of the group ${describe(group)}`;
      throw new RangeError(advice(onOverflow, expected, call, 'onOverflow'));
    }
    if (known) {
      if (deadLetter !== undefined) known.deadLetters.add(deadLetter);
      return known.join(reader, bufferSize) as Inbox<T>;
    }

    const queue = new Queue<T | Envelope<T>>(onOverflow, group !== undefined, () => this.remove(queue, group));
    if (deadLetter !== undefined) queue.deadLetters.add(deadLetter);
    this.queues.add(queue);
    if (group !== undefined) this.groups.set(group, queue);
    const inbox = queue.join(reader, bufferSize);
    if (this.options.retain && this.last !== NO_EVENT)
      queue.push(wrapIfNeeded(this.last, this.lastGiven, undefined), this.lastKey, undefined);
    return inbox as Inbox<T>;
  }

  drain(): void {
    for (const queue of this.queues) queue.drain();
  }

  rejectWaiting(reason: unknown): void {
    for (const { capacity } of this.queues)
      for (const ticket of capacity.takeAllTickets()) ticket.publish.reject(reason);
  }

  closeIfIdle(): void {
    if (this.queues.size === 0 && this.last === NO_EVENT) this.onIdle();
  }

  private remove(queue: Queue<T | Envelope<T>>, group: string | undefined): void {
    this.queues.delete(queue);
    if (group !== undefined) this.groups.delete(group);
    this.closeIfIdle();
  }
}
