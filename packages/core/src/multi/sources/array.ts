import type { Gate, Sink } from '../protocol.js';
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

  deliver(from: number, to: number, sink: Sink<T>, gate: Gate): number {
    const { items } = this;
    if (sink.onItems !== undefined && to - from > 1) return sink.onItems(items, from, to, gate);
    let i = from;
    while (i < to && i < items.length && !gate.closed) sink.onItem(items[i++]);
    return i;
  }
}
