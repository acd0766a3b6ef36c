import { cleanUp, DEFAULT_BUFFER_LIMIT, overflow } from '@mutiny-ts/core/base';
import { Relay, Unicast } from '@mutiny-ts/core/multi';
import type { End, Outlet, Producer, Sink, Source } from '@mutiny-ts/core/multi';

/** The common part of the single-subscriber publishers: the stream, and the callbacks that report its demand. */
export class Feed<T> implements Source<T>, Producer {
  cancelled = false;
  /** Whether the subscriber cancelled after the end was known, while items still waited for it. */
  discarded = false;
  /** How the publisher ended the stream. */
  end: End | undefined = undefined;
  readonly requestListeners: ((n: number, total: number) => void)[] = [];
  readonly cancelListeners: (() => void)[] = [];
  private readonly stream: Unicast<T>;
  /**
   * Demand that was added while the subscriber was handling a signal. The listeners are told afterwards, so that what
   * they emit is delivered at once and not queued.
   */
  private untold = 0;
  private signalling = 0;

  /** `onDelivered` hears of each item once the subscriber has had it. */
  constructor(
    private readonly name: string,
    private readonly onDelivered?: (item: T) => void,
  ) {
    this.stream = new Unicast(name, this);
  }

  get outlet(): Outlet<T> {
    return this.stream.outlet;
  }

  get hasSubscriber(): boolean {
    return this.stream.subscribed;
  }

  /** The demand that is unmet, or 0 once the stream is over. */
  get demand(): number {
    return this.outlet.closed ? 0 : Math.max(0, this.outlet.wanted);
  }

  subscribe(downstream: Sink<T>): void {
    this.signalling++;
    this.stream.subscribe(this.onDelivered ? new Tap(downstream, this.onDelivered) : downstream);
    this.afterSignal();
  }

  /** Returns false if the item has to wait. */
  emit(item: T): boolean {
    this.signalling++;
    const sent = this.stream.emit(item);
    this.afterSignal();
    return sent;
  }

  /**
   * Emits an item that was requested. It is queued only if it comes from inside a handler, and that queue has a limit
   * too.
   */
  emitRequested(item: T): void {
    if (this.emit(item) || !this.outlet.overflows(0)) return;
    this.failNow(overflow(this.name, DEFAULT_BUFFER_LIMIT, "Emit fewer items from inside the subscriber's handler"));
  }

  complete(): void {
    if (!this.outlet.closed) this.end = 'completion';
    this.stream.end((outlet) => outlet.complete());
  }

  /** Fails after the buffered items. */
  fail(failure: unknown): void {
    if (!this.outlet.closed) this.end = { failure };
    this.stream.end((outlet) => outlet.fail(failure));
  }

  /** Discards the buffered items, and fails. */
  failNow(failure: unknown): void {
    if (!this.outlet.closed) this.outlet.discard();
    this.fail(failure);
  }

  onRequest(n: number): void {
    if (this.requestListeners.length === 0) return;
    this.untold += n;
    this.signalling++;
    this.afterSignal();
  }

  onCancel(): void {
    this.cancelled = true;
    for (const listener of this.cancelListeners.splice(0)) cleanUp(listener);
  }

  onDiscard(): void {
    this.discarded = true;
  }

  /** A loop, so that a listener that emits and a subscriber that requests do not call each other ever deeper. */
  private afterSignal(): void {
    while (this.signalling === 1 && this.untold > 0) {
      const n = this.untold;
      this.untold = 0;
      this.tell(n);
    }
    this.signalling--;
  }

  private tell(n: number): void {
    try {
      for (const listener of this.requestListeners) if (!this.outlet.closed) listener(n, this.demand);
    } catch (thrown) {
      this.failNow(thrown);
    }
  }
}

class Tap<T> extends Relay<T> {
  constructor(
    downstream: Sink<T>,
    private readonly onDelivered: (item: T) => void,
  ) {
    super(downstream);
  }

  onItem(item: T): void {
    this.downstream.onItem(item);
    this.onDelivered(item);
  }
}
