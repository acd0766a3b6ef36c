import type { Job } from '../../base/cancellation/job.js';
import { RingBuffer } from '../../base/queues/ring-buffer.js';
import { NO_SUBSCRIPTION } from '../protocol.js';
import type { Sink, Subscription } from '../protocol.js';
import { dropEnd } from './end.js';
import type { End } from './end.js';
import { Prefetch } from './prefetch.js';

/** Reads a stream ahead into a bounded queue. The operator that created it takes the items out when it is ready. */
export class PrefetchQueue<T> implements Sink<T> {
  readonly queue = new RingBuffer<T>();
  /** May deal with an item itself, and then returns true. That saves the item's way through the queue. */
  intercept: ((item: T) => boolean) | undefined = undefined;
  private end: End | undefined = undefined;
  private subscription = NO_SUBSCRIPTION;
  private cancelled = false;
  private readonly prefetch: Prefetch;

  constructor(
    readonly job: Job,
    readonly depth: number,
    size: number,
    private readonly onSignal: (input: PrefetchQueue<T>) => void,
  ) {
    this.prefetch = new Prefetch(size);
  }

  get isConnected(): boolean {
    return this.subscription !== NO_SUBSCRIPTION;
  }

  get ended(): boolean {
    return this.end !== undefined;
  }

  /** Whether the stream has ended, and all its items have been taken. */
  get exhausted(): boolean {
    return this.ended && this.queue.size === 0;
  }

  /** Call it when an item from the queue has been consumed, so that another can be requested. */
  replenish(): void {
    this.prefetch.onConsumed(this.subscription);
  }

  /** Requests items directly. For a prefetch queue of size 0, which requests nothing by itself. */
  request(n: number): void {
    this.subscription.request(n);
  }

  /**
   * Returns how the stream ended, so it must have ended. A failure is returned only once. One that is never taken is
   * reported as dropped at a cancel.
   */
  takeEnd(): End {
    const end = this.end!;
    this.end = 'completion';
    return end;
  }

  cancel(): void {
    this.cancelled = true;
    this.queue.clear();
    this.subscription.cancel();
    if (this.ended) dropEnd(this.takeEnd());
  }

  onSubscribe(subscription: Subscription): void {
    this.subscription = subscription;
    if (this.cancelled) subscription.cancel();
    else if (this.prefetch.size > 0) subscription.request(this.prefetch.size);
    else this.onSignal(this);
  }

  onItem(item: T): void {
    if (this.intercept?.(item)) return;
    this.queue.push(item);
    this.onSignal(this);
  }

  onFailure(failure: unknown): void {
    this.end = { failure };
    this.onSignal(this);
  }

  onCompletion(): void {
    this.end = 'completion';
    this.onSignal(this);
  }
}
