import { Job } from '../../base/cancellation/job.js';
import { runCancel } from '../../base/cancellation/run-cancel.js';
import { reportDropped } from '../../base/errors/report.js';
import { DEFAULT_BUFFER_LIMIT } from '../../base/queues/overflow.js';
import { RingBuffer } from '../../base/queues/ring-buffer.js';
import { runTrampoline } from '../../base/trampoline.js';
import { Batch } from '../batch.js';
import { NOBODY } from '../protocol.js';
import type { Sink, Subscription } from '../protocol.js';
import type { ReadySource } from '../sources/ready-source.js';
import { dropEnd } from './end.js';
import type { End } from './end.js';

/** Whoever feeds an outlet. It hears nothing once the outlet is closed, except that its queue drains. */
export interface Producer {
  onRequest(n: number): void;
  onCancel(): void;
  /** An item that had to wait has been delivered. */
  onDequeue?(): void;
  /** The subscriber cancelled when the end was known but not sent, so the queue will not drain. */
  onDiscard?(): void;
}

/** The stack frames that a request, or the end, takes from one outlet to the next. */
const FRAMES_OF_A_REQUEST = 4;
const FRAMES_OF_THE_END = 12;

/**
 * The way out of a link that cannot simply pass signals on. Its producer may emit and end at any moment; the outlet counts
 * demand, queues what has to wait, and sends one signal at a time. The producer decides how long the queue may get.
 */
export class Outlet<T> implements Subscription {
  /** Whether the stream was cancelled or its end is known. Further items are ignored. */
  closed = false;
  private requested = 0;
  /** Whether a signal is being handled. While it is false, either the queue or the demand is empty. */
  private busy = true;
  /** The end, from when it is known until it is sent. */
  private end: End | undefined = undefined;
  /** The loop of `emitAll`, made on first use. */
  private batch: Batch | undefined = undefined;
  private readonly queue = new RingBuffer<T>();

  constructor(
    private downstream: Sink<T>,
    private readonly producer: Producer,
  ) {}

  /** How many more items were requested than are queued. It is negative when items wait for demand. */
  get wanted(): number {
    return this.requested - this.queue.size;
  }

  get queued(): number {
    return this.queue.size;
  }

  /** How many items would go straight on, without touching the queue. */
  get immediateDemand(): number {
    return this.busy ? 0 : this.requested;
  }

  /** Whether the subscriber is inside a handler. A source that is read now could only fill the queue. */
  get isBusy(): boolean {
    return this.busy;
  }

  /** Whether more than `size` items wait for demand. Those that only wait for a handler to return have the default limit. */
  overflows(size: number): boolean {
    return -this.wanted > size || this.queue.size > Math.max(size, DEFAULT_BUFFER_LIMIT);
  }

  /** Hands the subscription downstream. Nothing is sent before this returns from `onSubscribe`. */
  open(): void {
    this.downstream.onSubscribe(this);
    this.resume();
  }

  /** As `open`, for an outlet that was made before it had a subscriber. */
  openFor(downstream: Sink<T>): void {
    this.downstream = downstream;
    this.open();
  }

  /** Sends an item. Returns false if it was queued instead. */
  emit(item: T): boolean {
    if (this.closed) return true;
    if (this.busy || this.requested === 0) {
      this.queue.push(item);
      return false;
    }
    this.requested--;
    this.busy = true;
    this.downstream.onItem(item);
    this.resume();
    return true;
  }

  /** Sends what a user's callback makes of two values. No signal overtakes it meanwhile. There must be immediate demand. */
  emitResultOf<A, B>(make: (first: A, second: B) => T, first: A, second: B): void {
    this.requested--;
    this.busy = true;
    try {
      const item = make(first, second);
      this.downstream.onItem(item);
    } catch (thrown) {
      this.failAtOnce(thrown);
    }
    this.resume();
  }

  /**
   * Sends `source` in one loop, which saves a subscription. It must fit in the immediate demand. Returns the index that it
   * reached, which is short of the end only if an array has grown past the demand.
   */
  emitAll(source: ReadySource<T>): number {
    let left = source.size;
    if (left === 0 || this.closed) return 0;
    const batch = (this.batch ??= new Batch(this.downstream));
    batch.index = 0;
    this.busy = true;
    try {
      do {
        this.requested -= left;
        batch.end = batch.index + left;
        batch.send(source);
        // A filter, or an array that shrinks on the way, leaves some demand unused.
        this.requested += batch.end - batch.index;
        left = source.size - batch.index;
      } while (left > 0 && left <= this.requested && !this.closed);
    } catch (thrown) {
      // Sinks do not throw, so it was a callback of the batch, or a getter of the user's array.
      this.failAtOnce(thrown);
    }
    const reached = batch.index;
    this.resume();
    return reached;
  }

  /** Takes back the oldest queued item that has not been requested. There must be one. */
  retract(): T {
    return this.queue.remove(this.requested);
  }

  /** Completes after the queued items. */
  complete(): void {
    if (!this.closed) this.close('completion');
  }

  /** Fails after the queued items. */
  fail(failure: unknown): void {
    if (this.closed) reportDropped(failure, 'late');
    else this.close({ failure });
  }

  /** Discards the queued items, so that the end does not wait for them. */
  discard(): void {
    this.queue.clear();
    this.drain();
  }

  /** Cancels the producer, and fails ahead of the queued items. */
  abort(failure: unknown): void {
    if (!this.closed) this.queue.clear();
    this.stopWith(failure);
  }

  /** Cancels the producer, and fails after the queued items. */
  stopWith(failure: unknown): void {
    if (this.closed) reportDropped(failure, 'late');
    else this.cutShort({ failure });
  }

  /** Cancels the producer, and completes after the queued items. */
  stop(): void {
    if (!this.closed) this.cutShort('completion');
  }

  request(n: number): void {
    if (!runTrampoline.enter(FRAMES_OF_A_REQUEST, this.downstream.depth))
      return runTrampoline.postpone(this.request, this, n);
    try {
      this.requested += n;
      if (this.queue.size > 0) this.drain();
      if (!this.closed) this.producer.onRequest(n);
    } finally {
      runTrampoline.leave(FRAMES_OF_A_REQUEST);
    }
  }

  cancel(): void {
    const { closed, end } = this;
    const { job } = this.downstream;
    this.closed = true;
    this.batch?.cancel();
    this.end = this.batch = undefined;
    this.queue.clear();
    this.downstream = NOBODY;
    if (!closed) return this.cancelProducer(job);
    if (end === undefined) return;
    if (this.producer.onDiscard) runCancel(job, this.producer.onDiscard, this.producer);
    dropEnd(end);
  }

  /** A callback threw while it made an item. That goes ahead of any end that has become known since, as it would in a later link. */
  private failAtOnce(failure: unknown): void {
    const { downstream } = this;
    if (downstream === NOBODY) return reportDropped(failure, 'late');
    this.cancel();
    downstream.onFailure(failure);
  }

  private cancelProducer(job: Job): void {
    // An outlet with no subscriber yet has no job, and the stand-in's is shared by all.
    runCancel(job === NOBODY.job ? new Job(job.context, undefined) : job, this.producer.onCancel, this.producer);
  }

  /** The end is fixed before the producer's clean-ups run, and sent after, so nothing that they do can replace it. */
  private cutShort(end: End): void {
    const { busy } = this;
    this.markClosed();
    this.busy = true;
    this.end = end;
    this.cancelProducer(this.downstream.job);
    if (!busy) this.resume();
  }

  private close(end: End): void {
    this.markClosed();
    this.end = end;
    this.drain();
  }

  private markClosed(): void {
    this.closed = true;
    if (this.batch) this.batch.closed = true;
  }

  private resume(): void {
    this.busy = false;
    if (this.queue.size > 0 || this.closed) this.drain();
  }

  private drain(): void {
    if (this.busy) return;
    const { queue, downstream } = this;
    this.busy = true;
    while (queue.size > 0 && this.requested > 0) {
      this.requested--;
      downstream.onItem(queue.shift());
      this.producer.onDequeue?.();
    }
    this.busy = false;
    if (this.end !== undefined && queue.size === 0) this.sendEnd();
  }

  private sendEnd(): void {
    if (!runTrampoline.enter(FRAMES_OF_THE_END, this.downstream.depth)) return runTrampoline.postpone(this.drain, this);
    const { end, downstream } = this;
    this.end = this.batch = undefined;
    this.downstream = NOBODY;
    try {
      if (end === 'completion') downstream.onCompletion();
      else downstream.onFailure(end!.failure);
    } finally {
      runTrampoline.leave(FRAMES_OF_THE_END);
    }
  }
}
