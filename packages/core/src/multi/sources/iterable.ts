import { IllegalStateException } from '../../base/errors/illegal-state-exception.js';
import { ownFailure } from '../../base/errors/own-failures.js';
import { isIterable, isPlainArray } from '../../base/values/shapes.js';
import type { Sink, Source } from '../protocol.js';
import { ArraySource } from './array.js';
import { AsyncIteratorPull } from './async-iterator.js';
import { Failed } from './ended.js';
import { IteratorPull } from './iterator.js';
import { openAsyncIterator } from './open-async-iterator.js';

export function fromIterable<T>(iterable: Iterable<T> | AsyncIterable<T>): Source<T> {
  return isPlainArray(iterable) ? new ArraySource(iterable as T[]) : new IterableSource(iterable);
}

class IterableSource<T> implements Source<T> {
  private spent = false;

  constructor(private readonly iterable: Iterable<T> | AsyncIterable<T>) {}

  subscribe(downstream: Sink<T>): void {
    let pull: IteratorPull<T> | AsyncIteratorPull<T>;
    try {
      pull = this.open(downstream);
    } catch (thrown) {
      return new Failed(() => thrown).subscribe(downstream);
    }
    pull.start();
  }

  private open(downstream: Sink<T>): IteratorPull<T> | AsyncIteratorPull<T> {
    const { iterable } = this;
    // A second pass would find it empty, and a retry would then end as if all had gone well.
    if (this.spent) {
      throw ownFailure(
        new IllegalStateException(
          'This iterator or stream can be read only once, and has been subscribed to before. ' +
            'Pass a function that makes a new one: createFrom().iterable(() => …)',
        ),
      );
    }
    if (isIterable(iterable) && !(Symbol.asyncIterator in iterable)) {
      const iterator = (iterable as Iterable<T>)[Symbol.iterator]();
      this.spent = iterator === (iterable as unknown);
      return new IteratorPull(iterator, sizeOf(iterable), downstream);
    }
    const { iterator, once } = openAsyncIterator(iterable as AsyncIterable<T>);
    this.spent = once;
    return new AsyncIteratorPull(iterator, downstream);
  }
}

function sizeOf(iterable: object): { readonly size: number } | undefined {
  if (iterable instanceof Set || iterable instanceof Map) return iterable;
  return Array.isArray(iterable) ? new ArraySource(iterable) : undefined;
}
