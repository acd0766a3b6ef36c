import type { Sink } from './protocol.js';
import { Stages } from './stages.js';

/** Items that can be read by index, without waiting. */
export interface Indexed<T> {
  readonly size: number;
  at(index: number): T;
  /** The array that they are in, if there is one. Reading it directly saves two calls for each item. */
  readonly array: readonly T[] | undefined;
}

/** The state of a reduce. */
export interface Fold {
  accumulated: unknown;
  readonly reducer: (accumulated: unknown, item: unknown) => unknown;
}

/**
 * The one loop that sends items which are at hand. In a large program, a call from one link to the next costs more than the user's
 * callback, since V8 has seen too many kinds of link there. So the maps, filters and reduce that follow the source join this loop, and
 * it calls their callbacks itself. Each item goes the whole way before the next is read, so callbacks run in their usual order.
 */
export class Batch {
  index = 0;
  /** The index at which the demand ends. An item that a filter rejects moves it on by one. */
  end = 0;
  /** Whether to read no further item: the stream was cancelled, or its end is known. */
  closed = false;
  /** Only a cancel also stops the item that is on its way. */
  isCancelled = false;
  stages = Stages.NONE;
  /** Where items go after the stages: into a fold, or else to a sink. */
  private fold: Fold | undefined = undefined;
  private sink: Sink<unknown> | undefined = undefined;
  private onItem: Sink<unknown>['onItem'] | undefined = undefined;

  constructor(downstream: Sink<unknown>) {
    this.leadTo(downstream);
  }

  /** Offers `sink` to join. */
  leadTo(sink: Sink<unknown>): void {
    if (sink.joinBatch !== undefined) sink.joinBatch(this);
    else this.endAt(sink);
  }

  endAt(sink: Sink<unknown>): void {
    this.sink = sink;
    this.onItem = sink.onItem;
  }

  endIn(fold: Fold): void {
    this.fold = fold;
  }

  cancel(): void {
    this.closed = this.isCancelled = true;
  }

  /**
   * Sends the items from `index` to `end`. It throws what a callback throws, and the source must then fail with that.
   *
   * The slots are written out, so that each has a call site of its own, where V8 can inline the callback. On filter, map and reduce,
   * a loop over them takes 1.2 times as long in a program with many chains, and 3 times in one with few.
   */
  send(items: Indexed<unknown>): void {
    const { array } = items;
    const { fold, sink, onItem } = this;
    const { filter1, map1, filter2, map2, filter3, map3, isLong } = this.stages;
    const reducer = fold?.reducer;
    let accumulated = fold?.accumulated;
    let i = this.index;
    let end = Math.min(this.end, items.size);
    // A reduce straight over an array takes a fifth less in a loop of its own.
    if (array !== undefined && reducer !== undefined && this.stages === Stages.NONE) {
      while (i < end && i < array.length && !this.closed) accumulated = reducer(accumulated, array[i++]);
    }
    for (; !this.closed; i++) {
      // Callbacks may have raised the demand, or changed the array.
      if (i >= end && i >= (end = Math.min(this.end, items.size))) break;
      let item: unknown;
      if (array !== undefined) {
        if (i >= array.length) break;
        item = array[i];
      } else {
        if (i >= items.size) break;
        item = items.at(i);
        if (this.isCancelled) break;
      }
      if (filter1 !== undefined && this.rejects(filter1(item))) continue;
      if (map1 !== undefined) item = map1(item);
      if (isLong) {
        if (this.isCancelled || (filter2 !== undefined && this.rejects(filter2(item)))) continue;
        if (map2 !== undefined) item = map2(item);
        if (this.isCancelled || (filter3 !== undefined && this.rejects(filter3(item)))) continue;
        if (map3 !== undefined) item = map3(item);
      }
      if (this.isCancelled) continue;
      if (reducer !== undefined) accumulated = reducer(accumulated, item);
      else onItem!.call(sink, item);
    }
    this.index = i;
    if (fold !== undefined) fold.accumulated = accumulated;
  }

  /** Whether an item goes no further, given what a filter said of it. */
  private rejects(verdict: unknown): boolean {
    if (verdict) return this.isCancelled;
    this.end++;
    return true;
  }
}
