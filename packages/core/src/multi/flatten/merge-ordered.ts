import type { WorkScope } from '../../base/cancellation/scope.js';
import { RingBuffer } from '../../base/queues/ring-buffer.js';
import { connect } from '../links/connect.js';
import { DEFAULT_PREFETCH } from '../links/prefetch.js';
import type { Source } from '../protocol.js';
import type { Inner } from './inner.js';
import type { Mapping } from './mappings.js';
import { MergeSink } from './merge.js';

/** A merge whose inners emit in the order in which they started. One that is early keeps its place until its turn. */
export function mergeOrdered<In, Out>(
  upstream: Source<In>,
  mapping: Mapping<In, Out>,
  concurrency: number,
): Source<Out> {
  return { subscribe: (downstream) => connect(upstream, new OrderedSink(downstream, mapping, concurrency, 0)) };
}

interface Place<T> {
  readonly inner: Inner;
  /** Items that came before the inner's turn. It is asked for no more until they have left. */
  readonly held: RingBuffer<T>;
  ended: boolean;
}

class OrderedSink<In, Out> extends MergeSink<In, Out> {
  private readonly line = new RingBuffer<Place<Out>>();
  private readonly places = new Map<Inner, Place<Out>>();
  private advancing = false;

  override firstRequest(): number {
    return this.mapping.requests ?? DEFAULT_PREFETCH;
  }

  override emitFor(inner: Inner, item: Out): boolean {
    const place = this.places.get(inner)!;
    if (place === this.line.at(0) && place.held.size === 0) return super.emitFor(inner, item);
    place.held.push(item);
    return false;
  }

  override onEnded(inner: Inner): void {
    this.places.get(inner)!.ended = true;
    if (this.advancing) return;
    this.advancing = true;
    while (this.line.size > 0 && !this.outlet.closed) {
      const head = this.line.at(0);
      while (head.held.size > 0) if (super.emitFor(head.inner, head.held.shift())) head.inner.onDelivered();
      if (!head.ended) break;
      this.places.delete(this.line.shift().inner);
      super.onEnded(head.inner);
    }
    this.advancing = false;
  }

  protected override mayPour(): boolean {
    return this.line.size === 0;
  }

  protected override enlist<I extends Inner>(inner: I, scope: WorkScope): I {
    const place = { inner, held: new RingBuffer<Out>(), ended: false };
    this.line.push(place);
    this.places.set(inner, place);
    return super.enlist(inner, scope);
  }
}
