import { map } from '../../uni/node.js';
import type { UniNode } from '../../uni/node.js';
import type { UniSink } from '../../uni/protocol.js';
import type { Batch, Fold } from '../batch.js';
import type { Source } from '../protocol.js';
import { consume, Consumer } from './consumer.js';

type Reducer<A, T> = (accumulated: A, item: T) => A;

export function reduce<T, A>(source: Source<T>, seed: () => A, reducer: Reducer<A, T>): UniNode<A> {
  return consume(source, (downstream: UniSink<A>) => new Reduce(downstream, seed(), reducer));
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

class Reduce<T, A> extends Consumer<T, A> {
  constructor(
    downstream: UniSink<A>,
    public accumulated: A,
    readonly reducer: Reducer<A, T>,
  ) {
    super(downstream, Infinity);
  }

  onItem(item: T): void {
    const { reducer } = this;
    try {
      this.accumulated = reducer(this.accumulated, item);
    } catch (thrown) {
      this.fail(thrown);
    }
  }

  joinBatch(batch: Batch): void {
    batch.endIn(this as Fold);
  }

  onCompletion(): void {
    this.succeed(this.accumulated);
  }
}
