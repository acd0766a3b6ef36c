import type { Batch } from '../batch.js';
import { connect } from '../links/connect.js';
import { Relay } from '../links/relay.js';
import type { Sink, Source, Subscription } from '../protocol.js';
import { ArraySource } from '../sources/array.js';
import { Deferred } from '../sources/deferred.js';

type ScanFunction = (accumulated: unknown, item: unknown) => unknown;

/** Emits the seed, and then subscribes to the upstream and emits the result of each step. */
export function scan<T, A>(upstream: Source<T>, seed: () => A, reducer: (accumulated: A, item: T) => A): Source<A> {
  const first = new Deferred(() => new ArraySource([seed()]));
  return { subscribe: (downstream) => connect(first, new ScanSink(downstream, reducer as ScanFunction, upstream)) };
}

/** The first item is the seed. */
export function scanFromFirst<T>(upstream: Source<T>, reducer: (accumulated: T, item: T) => T): Source<T> {
  return { subscribe: (downstream) => connect(upstream, new ScanSink(downstream, reducer as ScanFunction, undefined)) };
}

/**
 * Takes its first item as the seed, and then subscribes to `rest` itself. A `Switch` would cost a call for each item.
 */
class ScanSink<A> extends Relay<unknown, A> {
  private hasSeed = false;
  private accumulated: unknown = undefined;
  /** The demand so far, less the seed. */
  private wanted = -1;

  constructor(
    downstream: Sink<A>,
    private readonly reducer: ScanFunction,
    private rest: Source<unknown> | undefined,
  ) {
    super(downstream);
  }

  override onSubscribe(subscription: Subscription): void {
    if (!this.hasSeed) return super.onSubscribe(subscription);
    this.upstream = subscription;
    if (this.closed) subscription.cancel();
    else if (this.wanted > 0) subscription.request(this.wanted);
  }

  override request(n: number): void {
    this.wanted += n;
    this.upstream.request(n);
  }

  onItem(item: unknown): void {
    const { reducer } = this;
    try {
      this.accumulated = this.hasSeed ? reducer(this.accumulated, item) : item;
    } catch (thrown) {
      return this.fail(thrown);
    }
    this.hasSeed = true;
    if (!this.closed) this.downstream.onItem(this.accumulated as A);
  }

  /** Once it has its seed, a scan is one more map. */
  joinBatch(batch: Batch): void {
    const { reducer } = this;
    if (!this.hasSeed || !batch.stages.hasRoomFor('map')) return batch.endAt(this);
    batch.stages = batch.stages.with('map', (item) => (this.accumulated = reducer(this.accumulated, item)));
    batch.leadTo(this.downstream);
  }

  override onCompletion(): void {
    const { rest } = this;
    this.rest = undefined;
    if (rest !== undefined && !this.closed) connect(rest, this);
    else super.onCompletion();
  }
}
