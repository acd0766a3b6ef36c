import {
  DEFAULT_BUFFER_LIMIT,
  IllegalStateException,
  overflow,
  requireFunction,
  requireObserver,
  requireOptions,
  requirePositive,
} from '@mutiny-ts/core/base';
import { Feed } from './feed.js';
import { HotPublisher } from './hot-publisher.js';

/** The options of a publisher that buffers for one subscriber. */
export interface BufferOptions {
  /** How many items may wait for demand, by default 1,048,576. One more fails the stream with a `BackPressureFailure`. */
  readonly bufferSize?: number;
}

export function bufferSizeOf(options: BufferOptions, call: string): number {
  const { bufferSize = DEFAULT_BUFFER_LIMIT } = requireOptions(options, ['bufferSize'], call);
  return requirePositive(bufferSize, call, 'bufferSize');
}

/** All of `BufferedEmittingPublisher` that needs no Multi. */
export abstract class AbstractBufferedEmittingPublisher<T> extends HotPublisher<T> {
  /** @internal */
  readonly source: Feed<T> = new Feed<T>('A BufferedEmittingPublisher', (item) => this.onDelivered(item));
  private readonly emitListeners: ((item: T) => void)[] = [];
  /** The stream is completed only once the buffer is empty, so that `fail` can still overtake it. */
  private completing = false;

  protected constructor(private readonly limit: number) {
    super();
  }

  /**
   * Sends or buffers `item`, and returns the buffer's size. A full buffer fails the stream at once. After that, a cancel,
   * `fail` or `complete`, it throws an `IllegalStateException`.
   */
  emit(item: T): number {
    const { source, limit } = this;
    if (this.completing || source.outlet.closed) throw this.refusal();
    if (!source.emit(item) && source.outlet.overflows(limit)) {
      const remedy = 'Pause the source while emit() returns a large size, or raise the bufferSize option';
      source.failNow(overflow('BufferedEmittingPublisher.emit()', limit, remedy));
    }
    return this.bufferSize();
  }

  /** Discards the buffer, and fails the stream now. After the end or a cancel, the failure is dropped. */
  fail(failure: unknown): void {
    this.source.failNow(failure);
  }

  /** Completes the stream once the buffered items have been requested. Does nothing after the end or a cancel. */
  complete(): void {
    this.completing = true;
    this.completeIfDrained();
  }

  /** Discards the buffer, and completes the stream now. Does nothing after the end or a cancel. */
  completeNow(): void {
    this.source.outlet.discard();
    this.complete();
  }

  /** Takes out the items that wait for demand, and shows each to `consumer`, oldest first. What that throws is thrown here. */
  clearBuffer(consumer: (item: T) => void = () => {}): void {
    requireFunction(consumer, 'clearBuffer(consumer)');
    const { outlet } = this.source;
    try {
      for (let left = -outlet.wanted; left > 0 && outlet.wanted < 0; left--) consumer(outlet.retract());
    } finally {
      this.completeIfDrained();
    }
  }

  /** How many items wait. */
  bufferSize(): number {
    return this.source.outlet.queued;
  }

  /** Whether the stream has completed. After `complete`, that is once the buffer is empty. */
  isCompleted(): boolean {
    return this.source.end === 'completion';
  }

  /** Whether the subscriber has cancelled, which discards the buffer. */
  isCancelled(): boolean {
    return this.source.cancelled;
  }

  /** Whether an item would be sent now, and not buffered. */
  hasRequests(): boolean {
    return this.source.demand > 0;
  }

  /** Whether the subscriber has requested `Infinity`, so that there is no back-pressure. */
  isUnbounded(): boolean {
    return this.source.demand === Infinity;
  }

  /** Shows `callback` each item, once the subscriber has had it. If it throws, the stream fails. */
  onEmit(callback: (item: T) => void): void {
    this.emitListeners.push(requireObserver(callback, 'onEmit(callback)'));
  }

  /** Tells `callback` of later requests, and of the `total` that the buffer left unmet. A throw is as `fail`. */
  onRequest(callback: (n: number, total: number) => void): void {
    this.source.requestListeners.push(requireObserver(callback, 'onRequest(callback)'));
  }

  private onDelivered(item: T): void {
    try {
      for (const listener of this.emitListeners) listener(item);
    } catch (thrown) {
      this.fail(thrown);
    }
    this.completeIfDrained();
  }

  private completeIfDrained(): void {
    if (this.completing && this.bufferSize() === 0) this.source.complete();
  }

  private refusal(): IllegalStateException {
    const { end, cancelled } = this.source;
    if (typeof end === 'object')
      return new IllegalStateException('emit(item): the stream has failed', { cause: end.failure });
    const state = cancelled ? 'the subscriber has cancelled. Check isCancelled() first' : 'complete() has been called';
    return new IllegalStateException(`emit(item): ${state}`);
  }
}
