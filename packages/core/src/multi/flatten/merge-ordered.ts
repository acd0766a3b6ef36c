import type { WorkScope } from '../../base/cancellation/scope.js';
import { RingBuffer } from '../../base/queues/ring-buffer.js';
import { connect } from '../links/connect.js';
import { DEFAULT_PREFETCH } from '../links/prefetch.js';
import type { Sink, Source } from '../protocol.js';
import type { Inner } from './inner.js';
import type { Mapping } from './mappings.js';
import { MergeSink } from './merge.js';

/**
 * A merge whose inners emit in the order in which they started. Up to `concurrency` run at once. One that ends early
 * counts against `window` until its turn has come.
 */
export function mergeOrdered<In, Out>(
  upstream: Source<In>,
  mapping: Mapping<In, Out>,
  concurrency: number,
  window: number,
): Source<Out> {
  return {
    subscribe: (downstream) => connect(upstream, new MergeOrderedSink(downstream, mapping, concurrency, window)),
  };
}

interface OrderedInner<T> {
  readonly inner: Inner;
  /** Items that came before the inner's turn. Further items are requested only as these go downstream. */
  readonly held: RingBuffer<T>;
  ended: boolean;
}

class MergeOrderedSink<In, Out> extends MergeSink<In, Out> {
  private readonly order = new RingBuffer<OrderedInner<Out>>();
  private readonly entries = new Map<Inner, OrderedInner<Out>>();
  private isLooping = false;

  /** `freeCalls` and `freeWindow` are how many more items each limit allows to be requested. */
  constructor(
    downstream: Sink<Out>,
    mapping: Mapping<In, Out>,
    private freeCalls: number,
    private freeWindow: number,
  ) {
    super(downstream, mapping, freeCalls, 0);
  }

  override get takesEverything(): boolean {
    return false;
  }

  override firstRequest(): number {
    return this.mapping.requests ?? DEFAULT_PREFETCH;
  }

  override emitFor(inner: Inner, item: Out): boolean {
    const entry = this.entries.get(inner)!;
    if (entry === this.order.at(0) && entry.held.size === 0) return super.emitFor(inner, item);
    entry.held.push(item);
    return false;
  }

  override onEnded(inner: Inner): void {
    this.entries.get(inner)!.ended = true;
    this.freeCalls++;
    if (this.isLooping) return;
    this.isLooping = true;
    while (this.order.size > 0 && !this.outlet.closed) {
      const head = this.order.at(0);
      while (head.held.size > 0) if (super.emitFor(head.inner, head.held.shift())) head.inner.onDelivered();
      if (!head.ended) break;
      this.entries.delete(this.order.shift().inner);
      super.onEnded(head.inner);
    }
    this.isLooping = false;
    this.requestMore();
  }

  protected override onOpen(): void {
    this.requestMore();
  }

  protected override onFreeSlot(): void {
    this.freeWindow++;
    this.requestMore();
  }

  protected override onEmittedAll(): void {
    this.freeCalls++;
    this.onFreeSlot();
  }

  protected override mayEmitAll(): boolean {
    return this.order.size === 0;
  }

  protected override addInner<I extends Inner>(inner: I, scope: WorkScope): I {
    const entry = { inner, held: new RingBuffer<Out>(), ended: false };
    this.order.push(entry);
    this.entries.set(inner, entry);
    return super.addInner(inner, scope);
  }

  private requestMore(): void {
    const n = Math.min(this.freeCalls, this.freeWindow);
    if (n === 0 || this.upstreamEnded || this.outlet.closed) return;
    this.freeCalls = n === Infinity ? 0 : this.freeCalls - n;
    this.freeWindow = n === Infinity ? 0 : this.freeWindow - n;
    this.upstream.request(n);
  }
}
