import type { StopFlag, Sink } from '../protocol.js';
import { ReadySource } from './ready-source.js';

/** Reads the array as it goes, as `for…of` does. */
export class ArraySource<T> extends ReadySource<T> {
  constructor(private readonly items: readonly T[]) {
    super();
  }

  get size(): number {
    return this.items.length;
  }

  at(index: number): T {
    return this.items[index];
  }

  deliver(from: number, to: number, sink: Sink<T>, stopFlag: StopFlag): number {
    const { items } = this;
    if (sink.onItems !== undefined && to - from > 1) return sink.onItems(items, from, to, stopFlag);
    let i = from;
    while (i < to && i < items.length && !stopFlag.closed) sink.onItem(items[i++]);
    return i;
  }
}
