import { IllegalStateException, reportUnhandled, requireFunction } from '@mutiny-ts/core/base';
import { Feed } from './feed.js';
import { HotPublisher } from './hot-publisher.js';

/** All of `OriginThreadPublisher` that needs no Multi. */
export abstract class AbstractOriginThreadPublisher<T, U = T> extends HotPublisher<T> {
  /** @internal */
  readonly source = new Feed<T>('An OriginThreadPublisher');
  /** Permits that were taken, and not used yet. */
  private acquired = 0;

  constructor() {
    super();
    this.source.requestListeners.push((n) => this.hookOnRequested(n, this.permits()));
    this.source.cancelListeners.push(() => this.hookOnCancel());
  }

  /** Takes the permit for one `submit`. Returns how many there were: 0 means that none was taken. */
  tryAcquire(): number {
    const permits = this.permits();
    if (permits > 0) this.acquired++;
    return permits;
  }

  /** Whether there is demand that no permit has been taken for. */
  requiresMoreItems(): boolean {
    return this.permits() > 0;
  }

  /**
   * Sends `data` to the subscriber now. With no demand for it, or after the end, it throws an `IllegalStateException`.
   * After a cancel it does nothing. From inside the subscriber's own handler, it wraps `data` now, and sends the item
   * when that handler has returned.
   */
  submit(data: U): void {
    const { source } = this;
    if (source.cancelled) return;
    if (source.demand === 0) {
      const reason = source.end
        ? 'the stream has ended'
        : 'no item is requested. Submit only when tryAcquire() is above 0';
      throw new IllegalStateException(`submit(data): ${reason}`);
    }
    const item = this.wrap(data);
    if (this.acquired > 0) this.acquired--;
    source.emitRequested(item);
  }

  /** If nobody has subscribed, takes all items, and shows them to `consumer`. A failure is then an unhandled one. */
  drain(consumer: (item: T) => void = () => {}): void {
    requireFunction(consumer, 'drain(consumer)');
    if (this.source.hasSubscriber) return;
    this.subscribe({
      onSubscribe: (subscription) => subscription.request(Infinity),
      onItem: consumer,
      onFailure: reportUnhandled,
      onCompletion() {},
    });
  }

  /** Fails the stream, also for a subscriber who is yet to come. After the end or a cancel, the failure is dropped. */
  error(failure: unknown): void {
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

  /** Makes the item of what was submitted, by default that itself. What it throws, `submit` throws. */
  protected wrap(data: U): T {
    return data as unknown as T;
  }

  /** Hears of a request for `n` items, which leaves `total` permits. It may submit. If it throws, the stream fails. */
  protected hookOnRequested(_n: number, _total: number): void {}

  /** Hears of the subscriber's cancel. What it throws goes to the dropped-failure handler. */
  protected hookOnCancel(): void {}

  private permits(): number {
    return Math.max(0, this.source.demand - this.acquired);
  }
}
