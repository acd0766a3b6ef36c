import { connect } from '../links/connect.js';
import { Relay } from '../links/relay.js';
import type { StopFlag, Sink, Source } from '../protocol.js';
import { DROPPED, Pipeline } from './pipeline.js';
import type { Stage } from './pipeline.js';

export function mapItems<T, R>(upstream: Source<T>, mapper: (item: T) => R): Source<R> {
  return append(upstream, 'map', mapper as Stage);
}

export function filterItems<T>(upstream: Source<T>, predicate: (item: T) => unknown): Source<T> {
  return append(upstream, 'filter', predicate as Stage);
}

export function peekItems<T>(upstream: Source<T>, callback: (item: T) => unknown): Source<T> {
  return mapItems(upstream, (item) => (callback(item), item));
}

/** Neighbouring stages share one link, which saves a call for each item and a sink for each subscription. */
function append<R>(upstream: Source<unknown>, kind: 'map' | 'filter', stage: Stage): Source<R> {
  return upstream instanceof MapAndFilter && upstream.pipeline.hasRoomFor(kind)
    ? new MapAndFilter(upstream.source, upstream.pipeline.with(kind, stage))
    : new MapAndFilter(upstream, Pipeline.EMPTY.with(kind, stage));
}

export class MapAndFilter<R> implements Source<R> {
  constructor(
    readonly source: Source<unknown>,
    readonly pipeline: Pipeline,
  ) {}

  subscribe(downstream: Sink<R>): void {
    connect(this.source, new MapAndFilterSink(downstream, this.pipeline));
  }
}

class MapAndFilterSink<R> extends Relay<unknown, R> {
  private unbounded = false;

  constructor(
    downstream: Sink<R>,
    private readonly pipeline: Pipeline,
  ) {
    super(downstream);
  }

  override request(n: number): void {
    if (n === Infinity) this.unbounded = true;
    this.upstream.request(n);
  }

  onItem(item: unknown): void {
    try {
      item = this.pipeline.run(item, this);
    } catch (thrown) {
      return this.fail(thrown);
    }
    if (item !== DROPPED) this.downstream.onItem(item as R);
    else if (!this.unbounded) this.upstream.request(1);
  }

  onItems(items: readonly unknown[], from: number, to: number, stopFlag: StopFlag): number {
    const { downstream } = this;
    // Read once for the whole array, which saves six loads and their checks for each item.
    const { filter1, map1, filter2, map2, filter3, map3 } = this.pipeline;
    let i = from;
    let sent = 0;
    try {
      for (; i < to && i < items.length && !stopFlag.closed; i++) {
        let item = items[i];
        if (this.closed || (filter1 !== undefined && (!filter1(item) || this.closed))) continue;
        if (map1 !== undefined) item = map1(item);
        if (this.closed || (filter2 !== undefined && (!filter2(item) || this.closed))) continue;
        if (map2 !== undefined) item = map2(item);
        if (this.closed || (filter3 !== undefined && (!filter3(item) || this.closed))) continue;
        if (map3 !== undefined) item = map3(item);
        if (!this.closed) downstream.onItem(item as R);
        sent++;
      }
    } catch (thrown) {
      this.fail(thrown);
    }
    if (!this.unbounded && i - from > sent) this.upstream.request(i - from - sent);
    return i;
  }
}
