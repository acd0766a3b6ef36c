import { map } from '../../uni/node.js';
import type { UniNode } from '../../uni/node.js';
import type { UniSink } from '../../uni/protocol.js';
import { MapAndFilter } from '../operators/map-and-filter.js';
import { DROPPED, Pipeline } from '../operators/pipeline.js';
import type { StopFlag, Source } from '../protocol.js';
import { consume, Consumer } from './consumer.js';

type Reducer<A, T> = (accumulated: A, item: T) => A;

export function reduce<T, A>(source: Source<T>, seed: () => A, reducer: Reducer<A, T>): UniNode<A> {
  // The map and filter stages just before the reduce run inside its own loop, which saves a call for each item.
  const { source: upstream, pipeline } = source instanceof MapAndFilter ? source : { source, pipeline: Pipeline.EMPTY };
  return consume(
    upstream,
    (downstream: UniSink<A>) => new Reduce(downstream, pipeline, seed(), reducer as Reducer<A, unknown>),
  );
}

const NONE = Symbol('no item yet');

/** The first item is the seed. With no item, the result is null. */
export function reduceFromFirst<T>(source: Source<T>, reducer: Reducer<T, T>): UniNode<T | null> {
  const reduced = reduce<T, T | typeof NONE>(
    source,
    () => NONE,
    (accumulated, item) => (accumulated === NONE ? item : reducer(accumulated, item)),
  );
  return map(reduced, (result) => (result === NONE ? null : result));
}

/** Gathers into a container that is changed in place. */
export function collectInto<T, C>(source: Source<T>, create: () => C, add: (into: C, item: T) => unknown): UniNode<C> {
  return reduce(source, create, (container, item) => {
    add(container, item);
    return container;
  });
}

class Reduce<A> extends Consumer<unknown, A> {
  constructor(
    downstream: UniSink<A>,
    private readonly pipeline: Pipeline,
    private accumulated: A,
    private readonly reducer: Reducer<A, unknown>,
  ) {
    super(downstream, Infinity);
  }

  onItem(item: unknown): void {
    const { pipeline, reducer } = this;
    try {
      if (pipeline !== Pipeline.EMPTY) item = pipeline.run(item, this);
      if (item !== DROPPED) this.accumulated = reducer(this.accumulated, item);
    } catch (thrown) {
      this.fail(thrown);
    }
  }

  onItems(items: readonly unknown[], from: number, to: number, stopFlag: StopFlag): number {
    try {
      return this.pipeline === Pipeline.EMPTY
        ? this.fold(items, from, to, stopFlag)
        : this.transformAndFold(items, from, to, stopFlag);
    } catch (thrown) {
      this.fail(thrown);
      return to;
    }
  }

  onCompletion(): void {
    this.succeed(this.accumulated);
  }

  private fold(items: readonly unknown[], i: number, to: number, stopFlag: StopFlag): number {
    const { reducer } = this;
    let { accumulated } = this;
    while (i < to && i < items.length && !stopFlag.closed && !this.closed)
      accumulated = reducer(accumulated, items[i++]);
    this.accumulated = accumulated;
    return i;
  }

  /** With the first two stages unrolled, and no `try` in the loop, V8 keeps the items and the total in registers. */
  private transformAndFold(items: readonly unknown[], i: number, to: number, stopFlag: StopFlag): number {
    const { pipeline, reducer } = this;
    const { filter1, map1, isLong } = pipeline;
    let { accumulated } = this;
    for (; i < to && i < items.length && !stopFlag.closed; i++) {
      let item = items[i];
      if (filter1 !== undefined && (!filter1(item) || this.closed)) continue;
      if (map1 !== undefined) item = map1(item);
      if (this.closed || (isLong && (item = pipeline.runRest(item, this)) === DROPPED)) continue;
      accumulated = reducer(accumulated, item);
    }
    this.accumulated = accumulated;
    return i;
  }
}
