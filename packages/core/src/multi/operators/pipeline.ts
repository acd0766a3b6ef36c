import type { StopFlag } from '../protocol.js';

/** One map or filter callback. It is untyped here, since its types were checked when it was added to the chain. */
export type Stage = (item: unknown) => unknown;

/** The result for an item that a filter rejected, or during which a stage cancelled the stream. */
export const DROPPED = Symbol('dropped');

/** Up to three filters and three maps, in turn. Any of them may be absent. */
export class Pipeline {
  static readonly EMPTY = new Pipeline([]);

  readonly filter1: Stage | undefined;
  readonly map1: Stage | undefined;
  readonly filter2: Stage | undefined;
  readonly map2: Stage | undefined;
  readonly filter3: Stage | undefined;
  readonly map3: Stage | undefined;
  readonly isLong: boolean;

  private constructor(private readonly slots: readonly (Stage | undefined)[]) {
    [this.filter1, this.map1, this.filter2, this.map2, this.filter3, this.map3] = slots;
    this.isLong = slots.length > 2;
  }

  hasRoomFor(kind: 'map' | 'filter'): boolean {
    return this.slots.length < (kind === 'map' ? 6 : 5);
  }

  with(kind: 'map' | 'filter', stage: Stage): Pipeline {
    const isNext = this.slots.length % 2 === (kind === 'map' ? 1 : 0);
    return new Pipeline(isNext ? [...this.slots, stage] : [...this.slots, undefined, stage]);
  }

  /** Unrolled on purpose: with a separate call site for each stage, V8 can inline the callbacks. */
  run(item: unknown, stopFlag: StopFlag): unknown {
    const { filter1, map1 } = this;
    if (filter1 !== undefined && (!filter1(item) || stopFlag.closed)) return DROPPED;
    if (map1 !== undefined) item = map1(item);
    if (stopFlag.closed) return DROPPED;
    return this.isLong ? this.runRest(item, stopFlag) : item;
  }

  runRest(item: unknown, stopFlag: StopFlag): unknown {
    const { filter2, map2, filter3, map3 } = this;
    if (filter2 !== undefined && (!filter2(item) || stopFlag.closed)) return DROPPED;
    if (map2 !== undefined) item = map2(item);
    if (stopFlag.closed || (filter3 !== undefined && (!filter3(item) || stopFlag.closed))) return DROPPED;
    if (map3 !== undefined) item = map3(item);
    return stopFlag.closed ? DROPPED : item;
  }
}
