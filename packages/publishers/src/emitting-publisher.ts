import { cleanUp, IllegalStateException, requireFunction, requireObserver } from '@mutiny-ts/core/base';
import { Feed } from './feed.js';
import { HotPublisher } from './hot-publisher.js';

/** All of `EmittingPublisher` that needs no Multi. */
export abstract class AbstractEmittingPublisher<T> extends HotPublisher<T> {
  /** @internal */
  readonly source = new Feed<T>('An EmittingPublisher');

  protected constructor() {
    super();
  }

  /**
   * Sends `item` if it was requested, and returns true. With no demand, or after a failure or a cancel, it sends nothing
   * and returns false. After `complete` it throws an `IllegalStateException`.
   */
  emit(item: T): boolean {
    if (this.isCompleted())
      throw new IllegalStateException('emit(item): the publisher has completed. Check isCompleted()');
    if (this.source.demand === 0) return false;
    this.source.emitRequested(item);
    return true;
  }

  /** Fails the stream, also for a subscriber who is yet to come. After the end or a cancel, the failure is dropped. */
  fail(failure: unknown): void {
    this.source.fail(failure);
  }

  /** Completes the stream, also for a subscriber who is yet to come. Does nothing after the end or a cancel. */
  complete(): void {
    this.source.complete();
  }

  /** Whether `complete` ended the stream. */
  isCompleted(): boolean {
    return this.source.end === 'completion';
  }

  /** Whether the subscriber has cancelled. */
  isCancelled(): boolean {
    return this.source.cancelled;
  }

  /** Whether the stream has failed. */
  isFailed(): boolean {
    return typeof this.source.end === 'object';
  }

  /** The failure, or `null` if there is none. */
  failCause(): unknown {
    return typeof this.source.end === 'object' ? this.source.end.failure : null;
  }

  /** Whether `emit` would send an item now. */
  hasRequests(): boolean {
    return this.source.demand > 0;
  }

  /** Whether the subscriber has requested `Infinity`, so that there is no back-pressure. */
  isUnbounded(): boolean {
    return this.source.demand === Infinity;
  }

  /** Adds a clean-up for when the subscriber cancels, which runs now if it has. A throw is a dropped failure. */
  onCancel(callback: () => void): void {
    requireFunction(callback, 'onCancel(callback)');
    if (this.source.cancelled) cleanUp(callback);
    else this.source.cancelListeners.push(callback);
  }

  /**
   * Tells `callback` of later requests, and of the `total` that is then unmet. Those made during a signal or the callback
   * are told afterwards, as one. If it throws, the stream fails.
   */
  onRequest(callback: (n: number, total: number) => void): void {
    this.source.requestListeners.push(requireObserver(callback, 'onRequest(callback)'));
  }
}
