import { onAbort } from '../../base/cancellation/abort-listeners.js';
import { Context } from '../../base/context/context.js';
import type { RunOptions } from '../../base/context/run-options.js';
import { rejectionWithStack } from '../../base/errors/own-failures.js';
import { reportDropped } from '../../base/errors/report.js';
import { RingBuffer } from '../../base/queues/ring-buffer.js';
import { timeSlice } from '../../base/time/time-slice.js';
import { Edge } from '../edge.js';
import type { Source, Subscription } from '../protocol.js';
import type { Subscriber } from '../subscriber.js';

/** Written `{ value, done }`: V8 resolves a promise with that shape without looking for a `then`. */
type NextResult<T> = IteratorResult<T, undefined>;

interface Waiter<T> {
  resolve(result: NextResult<T> | Promise<never>): void;
  reject(failure: unknown): void;
}

/**
 * Subscribes at the first `next()`. Each `next()` is one unit of demand, and `return()` cancels and waits for the
 * clean-ups.
 */
export class MultiIterator<T> implements AsyncIterableIterator<T>, Subscriber<T> {
  private started = false;
  private edge: Edge<T> | undefined = undefined;
  private returning: Promise<NextResult<T>> | undefined = undefined;
  private subscription: Subscription | undefined = undefined;
  private readonly waiters = new RingBuffer<Waiter<T>>();
  /**
   * An item that arrived synchronously during its request. Keeping it here saves creating a waiter and a pending
   * promise.
   */
  private ready: NextResult<T> | undefined = undefined;
  private ended = false;
  /** A failure that came while nobody was waiting. */
  private unseen: { failure: unknown } | undefined = undefined;

  constructor(
    private readonly source: Source<T>,
    private readonly options: RunOptions,
  ) {}

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<NextResult<T>> {
    if (!this.started) return this.start();
    this.subscription?.request(1);

    const { ready, unseen } = this;
    if (ready !== undefined) {
      this.ready = undefined;
      return timeSlice.isOver() ? timeSlice.turn.then(() => ready) : Promise.resolve(ready);
    }
    if (!this.ended) return this.wait();
    this.unseen = undefined;
    return unseen
      ? (rejectionWithStack(unseen.failure) ?? Promise.reject(unseen.failure))
      : Promise.resolve({ value: undefined, done: true });
  }

  return(): Promise<NextResult<T>> {
    if (this.unseen) reportDropped(this.unseen.failure, 'late');
    this.unseen = undefined;
    this.started = true;
    this.subscription?.cancel();
    this.onCompletion();
    return (this.returning ??= new Promise((resolve) =>
      this.afterCleanUps(() => resolve({ value: undefined, done: true })),
    ));
  }

  onSubscribe(subscription: Subscription): void {
    this.subscription = subscription;
    if (this.ended) subscription.cancel();
    else subscription.request(this.waiters.size);
  }

  onItem(value: T): void {
    if (this.waiters.size > 0) this.waiters.shift().resolve({ value, done: false });
    else this.ready = { value, done: false };
  }

  onFailure(failure: unknown): void {
    if (this.waiters.size === 0) this.unseen = { failure };
    else {
      const waiter = this.waiters.shift();
      const traced = rejectionWithStack(failure);
      if (traced) waiter.resolve(traced);
      else waiter.reject(failure);
    }
    this.onCompletion();
  }

  onCompletion(): void {
    this.ended = true;
    while (this.waiters.size > 0) this.waiters.shift().resolve({ value: undefined, done: true });
  }

  /**
   * Registers the wait before subscribing, so that the first request is already there when a hot source starts to
   * emit.
   */
  private start(): Promise<NextResult<T>> {
    const first = this.wait();
    this.started = true;
    this.edge = new Edge(this, this.options.context ?? Context.empty(), true);
    this.edge.start(this.source, this.options);
    return first;
  }

  /** An abort answers at once here too, unless it is graceful. */
  private afterCleanUps(proceed: () => void): void {
    const { signal, graceful } = this.options;
    const job = this.edge?.job;
    if (!job) return proceed();
    if (signal?.aborted) return graceful ? job.unfinished.whenEmpty(proceed) : proceed();
    if (!job.isCleaningUp) return proceed();
    const stopListening = signal && onAbort(signal, () => (finish(), this.afterCleanUps(proceed)));
    const finish = (): void => (stopListening?.(), job.cleanUps.removeListener());
    job.cleanUps.whenIdle(() => (finish(), proceed()));
  }

  private wait(): Promise<NextResult<T>> {
    return new Promise((resolve, reject) => this.waiters.push({ resolve, reject }));
  }
}
