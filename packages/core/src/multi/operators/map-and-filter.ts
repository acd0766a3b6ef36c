import type { Batch } from '../batch.js';
import { connect } from '../links/connect.js';
import { Relay } from '../links/relay.js';
import type { Sink, Source } from '../protocol.js';
import { DROPPED, Stages } from '../stages.js';
import type { Stage, StageKind } from '../stages.js';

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
function append<R>(upstream: Source<unknown>, kind: StageKind, stage: Stage): Source<R> {
  return upstream instanceof MapAndFilter && upstream.stages.hasRoomFor(kind)
    ? new MapAndFilter(upstream.source, upstream.stages.with(kind, stage))
    : new MapAndFilter(upstream, Stages.NONE.with(kind, stage));
}

class MapAndFilter<R> implements Source<R> {
  constructor(
    readonly source: Source<unknown>,
    readonly stages: Stages,
  ) {}

  subscribe(downstream: Sink<R>): void {
    connect(this.source, new MapAndFilterSink(downstream, this.stages));
  }
}

class MapAndFilterSink<R> extends Relay<unknown, R> {
  private unbounded = false;

  constructor(
    downstream: Sink<R>,
    private readonly stages: Stages,
  ) {
    super(downstream);
  }

  override request(n: number): void {
    if (n === Infinity) this.unbounded = true;
    this.upstream.request(n);
  }

  onItem(item: unknown): void {
    try {
      item = this.stages.run(item, this);
    } catch (thrown) {
      return this.fail(thrown);
    }
    if (item !== DROPPED) this.downstream.onItem(item as R);
    else if (!this.unbounded) this.upstream.request(1);
  }

  joinBatch(batch: Batch): void {
    if (batch.stages !== Stages.NONE) return batch.endAt(this);
    batch.stages = this.stages;
    batch.leadTo(this.downstream);
  }
}
