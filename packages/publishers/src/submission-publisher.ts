import {
  DEFAULT_BUFFER_LIMIT,
  IllegalStateException,
  overflow,
  reportDropped,
  requireFunction,
  requireOptions,
  requirePositive,
  requireScheduler,
  Schedulers,
  toRunOptions,
  WaitBatcher,
} from '@mutiny-ts/core/base';
import type { RunOptions, Scheduler, Scope, Ticket } from '@mutiny-ts/core/base';
import { forEach } from '@mutiny-ts/core/multi';
import type { End, Sink, Source } from '@mutiny-ts/core/multi';
import { toPromise } from '@mutiny-ts/core/uni';
import { HotPublisher } from './hot-publisher.js';
import { Mailbox } from './mailbox.js';

/** The options of a `SubmissionPublisher`. */
export interface SubmissionOptions {
  /** How many items each subscriber's buffer holds, by default 256. */
  readonly maxBufferCapacity?: number;
  /** Where items are delivered, by default `Schedulers.microtask`. If it throws, that subscriber fails. */
  readonly scheduler?: Scheduler;
}

/** All of `SubmissionPublisher` that needs no Multi. */
export abstract class AbstractSubmissionPublisher<T> extends HotPublisher<T> {
  /** @internal */
  readonly source: Source<T> = { subscribe: (downstream) => this.add(downstream) };
  private readonly mailboxes = new Set<Mailbox<T>>();
  private readonly maxBufferCapacity: number;
  private readonly scheduler: Scheduler;
  private readonly waits = new WaitBatcher(() => new Wait(() => this.estimateMaximumLag()));
  private ending: End | undefined = undefined;
  /** Whether subscribers are told of the end. */
  private isCascading = true;

  constructor(options: SubmissionOptions = {}) {
    super();
    const call = 'new SubmissionPublisher(options)';
    requireOptions(options, ['maxBufferCapacity', 'scheduler'], call);
    const { maxBufferCapacity = 256, scheduler = Schedulers.microtask } = options;
    this.maxBufferCapacity = requirePositive(maxBufferCapacity, call, 'maxBufferCapacity');
    this.scheduler = requireScheduler(scheduler, call, 'scheduler');
  }

  /**
   * Gives `item` to every subscriber without waiting. One whose buffer is full fails with a `BackPressureFailure`. Returns
   * the largest lag, or minus the number that failed. After `close` it throws an `IllegalStateException`.
   *
   * Nothing is delivered while your code runs, so a loop that is longer than the buffer overflows it. There, await `submit`.
   */
  publish(item: T): number {
    if (this.ending) throw closed('publish(item)');
    let evicted = 0;
    for (const mailbox of this.mailboxes) {
      if (!mailbox.capacity.isFull) mailbox.post(item);
      else {
        const remedy = 'Use await submit(item), which waits for slow subscribers, or raise maxBufferCapacity';
        mailbox.evict(overflow('SubmissionPublisher.publish()', this.maxBufferCapacity, remedy));
        evicted++;
      }
    }
    return evicted > 0 ? -evicted : this.estimateMaximumLag();
  }

  /**
   * Gives `item` to every subscriber, and resolves with the largest lag once each has room for it or has cancelled. Items
   * keep their order even if this is not awaited. It rejects after `close`, and if 1,048,576 calls wait already.
   */
  submit(item: T): Promise<number> {
    if (this.ending) return Promise.reject(closed('submit(item)'));
    let waiting = 0;
    for (const { capacity } of this.mailboxes) waiting = Math.max(waiting, capacity.waiting);
    if (waiting >= DEFAULT_BUFFER_LIMIT) {
      const remedy = 'Await each submit(item) before the next';
      return Promise.reject(overflow('SubmissionPublisher.submit()', DEFAULT_BUFFER_LIMIT, remedy));
    }
    // This call holds the wait too, until it has posted its item everywhere.
    const wait = this.waits.next(waiting).hold();
    for (const mailbox of this.mailboxes) mailbox.post(item, mailbox.capacity.isFull ? wait.hold() : undefined);
    wait.release();
    return wait.over;
  }

  /** Subscribes as `multi.forEach` does. It resolves after `close`, and rejects at a failure, a throw or an abort. */
  consume(consumer: (item: T, scope: Scope) => unknown, options?: RunOptions): Promise<void> {
    const call = 'consume(consumer, options)';
    return toPromise(forEach(this.source, requireFunction(consumer, call)), toRunOptions(options, call));
  }

  /**
   * With `true`, the same as `close()`. With `false`, it refuses further items and delivers the buffered ones, but completes
   * no subscriber, then or later: each stays until it cancels. Does nothing if it is closed already.
   */
  close(cascading: boolean): void;
  /** Refuses further items, and completes each subscriber after its buffered ones. Those who come later complete too. */
  close(): void;
  close(cascading?: boolean): void {
    if (!this.ending && cascading === false) this.isCascading = false;
    this.end('completion');
  }

  /** As {@link close}, with a failure in place of completion. If it is closed already, the failure is dropped. */
  closeExceptionally(failure: unknown): void {
    if (this.ending) reportDropped(failure, 'late');
    this.end({ failure });
  }

  /** The failure that it was closed with, or `null`. */
  getClosedException(): unknown {
    return typeof this.ending === 'object' ? this.ending.failure : null;
  }

  /** How many items each subscriber's buffer holds. */
  getMaxBufferCapacity(): number {
    return this.maxBufferCapacity;
  }

  /** The largest number of items that any subscriber has yet to get. */
  estimateMaximumLag(): number {
    let lag = 0;
    for (const { capacity } of this.mailboxes) lag = Math.max(lag, capacity.used);
    return lag;
  }

  /** The smallest demand of any subscriber, less its lag, so it can be negative. With no subscriber it is 0. */
  estimateMinimumDemand(): number {
    let least = this.mailboxes.size > 0 ? Infinity : 0;
    for (const { demand } of this.mailboxes) least = Math.min(least, demand);
    return least;
  }

  private add(downstream: Sink<T>): void {
    const mailbox = new Mailbox(downstream, this.maxBufferCapacity, this.scheduler, this.remove);
    this.mailboxes.add(mailbox);
    mailbox.open();
    if (this.ending && this.isCascading) mailbox.end(this.ending);
  }

  private readonly remove = (mailbox: Mailbox<T>): void => void this.mailboxes.delete(mailbox);

  private end(end: End): void {
    this.ending ??= end;
    if (this.isCascading) for (const mailbox of this.mailboxes) mailbox.end(this.ending);
  }
}

function closed(call: string): IllegalStateException {
  return new IllegalStateException(`${call}: the publisher has been closed`);
}

/** The wait of one `submit`, or of a batch of them. It is over once every hold on it has been released. */
class Wait implements Ticket {
  readonly over: Promise<number>;
  private resolve!: (lag: number) => void;
  private holds = 0;

  constructor(private readonly lag: () => number) {
    this.over = new Promise((resolve) => (this.resolve = resolve));
  }

  get isShareable(): boolean {
    return this.holds > 0;
  }

  hold(): this {
    this.holds++;
    return this;
  }

  release(): void {
    if (--this.holds === 0) this.resolve(this.lag());
  }
}
