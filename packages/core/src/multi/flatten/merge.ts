import { DEFAULT_BUFFER_LIMIT, overflow } from '../../base/queues/overflow.js';
import { connect } from '../links/connect.js';
import { DEFAULT_PREFETCH } from '../links/prefetch.js';
import type { Sink, Source } from '../protocol.js';
import { FlattenSink } from './flatten-sink.js';
import type { Inner, StreamInner } from './inner.js';
import type { Mapping } from './mappings.js';

/**
 * How far an inner stream runs ahead under unbounded demand. It needs a limit even then: an inner that emits while the
 * subscriber handles another's item can only fill the queue.
 */
const UNBOUNDED_PREFETCH = 512;

/**
 * Up to `concurrency` inners at once, started whatever the demand. Their items leave in order of arrival. Under bounded
 * demand, each inner stream runs `prefetch` items ahead.
 */
export function merge<In, Out>(
  upstream: Source<In>,
  mapping: Mapping<In, Out>,
  concurrency: number,
  prefetch = 1,
): Source<Out> {
  return { subscribe: (downstream) => connect(upstream, new MergeSink(downstream, mapping, concurrency, prefetch)) };
}

export class MergeSink<In, Out> extends FlattenSink<In, Out> {
  constructor(
    downstream: Sink<Out>,
    mapping: Mapping<In, Out>,
    private readonly concurrency: number,
    private readonly prefetch: number,
  ) {
    super(downstream, mapping);
  }

  override get takesEverything(): boolean {
    return this.mapping.requests === undefined && this.outlet.immediateDemand === Infinity;
  }

  override onRequest(): void {}

  override emitFor(inner: Inner, item: Out): boolean {
    if (super.emitFor(inner, item)) return true;
    if (this.outlet.queued > DEFAULT_BUFFER_LIMIT && this.outlet.wanted === Infinity) {
      this.fail(overflow('merge()', DEFAULT_BUFFER_LIMIT, "Emit fewer items from inside the subscriber's handler"));
    }
    return false;
  }

  firstRequest(isReady: boolean): number {
    if (this.mapping.requests !== undefined) return this.mapping.requests;
    if (this.outlet.immediateDemand === Infinity) return isReady ? Infinity : UNBOUNDED_PREFETCH;
    // An array or a range is read further ahead: that has no side effects, and keeps its items together in the output.
    return isReady ? DEFAULT_PREFETCH : this.prefetch;
  }

  onDelivered(inner: StreamInner<Out>): void {
    inner.replenish();
  }

  protected override onOpen(): void {
    this.upstream.request(this.concurrency);
  }

  protected onFreeSlot(): void {
    this.upstream.request(1);
  }
}
