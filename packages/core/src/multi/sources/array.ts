import type { Sink } from '../../protocol/multi.js';
import { ReadySource } from '../../protocol/ready-source.js';

/** Reads the array as it goes, as `for…of` does. */
export class ArraySource<T> extends ReadySource<T> {
  constructor(private readonly items: readonly T[]) {
    super();
  }

  get size(): number {
    return this.items.length;
  }

  deliver(from: number, to: number, sink: Sink<T>, gate: { readonly closed: boolean }): number {
    const { items } = this;
    let i = from;
    while (i < to && i < items.length && !gate.closed) sink.onItem(items[i++]);
    return i;
  }
}
