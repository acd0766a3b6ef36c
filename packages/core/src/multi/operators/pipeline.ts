import type { Gate } from '../protocol.js';

/** Untyped, since each step was typed by the result of the one before it when it was added. */
export type Step = (item: unknown) => unknown;

/** What is left of an item that a filter rejected, or whose stream a step cancelled. */
export const DROPPED = Symbol('dropped');

/** Up to three filters and three maps, in turn. Any of them may be absent. */
export class Pipeline {
  static readonly EMPTY = new Pipeline([]);

  readonly filter1: Step | undefined;
  readonly map1: Step | undefined;
  readonly filter2: Step | undefined;
  readonly map2: Step | undefined;
  readonly filter3: Step | undefined;
  readonly map3: Step | undefined;
  readonly isLong: boolean;

  private constructor(private readonly slots: readonly (Step | undefined)[]) {
    [this.filter1, this.map1, this.filter2, this.map2, this.filter3, this.map3] = slots;
    this.isLong = slots.length > 2;
  }

  hasRoomFor(kind: 'map' | 'filter'): boolean {
    return this.slots.length < (kind === 'map' ? 6 : 5);
  }

  with(kind: 'map' | 'filter', step: Step): Pipeline {
    const isNext = this.slots.length % 2 === (kind === 'map' ? 1 : 0);
    return new Pipeline(isNext ? [...this.slots, step] : [...this.slots, undefined, step]);
  }

  /** Written out, and no loop: a call site for each slot lets V8 inline the steps. */
  run(item: unknown, gate: Gate): unknown {
    const { filter1, map1 } = this;
    if (filter1 !== undefined && (!filter1(item) || gate.closed)) return DROPPED;
    if (map1 !== undefined) item = map1(item);
    if (gate.closed) return DROPPED;
    return this.isLong ? this.runRest(item, gate) : item;
  }

  runRest(item: unknown, gate: Gate): unknown {
    const { filter2, map2, filter3, map3 } = this;
    if (filter2 !== undefined && (!filter2(item) || gate.closed)) return DROPPED;
    if (map2 !== undefined) item = map2(item);
    if (gate.closed || (filter3 !== undefined && (!filter3(item) || gate.closed))) return DROPPED;
    if (map3 !== undefined) item = map3(item);
    return gate.closed ? DROPPED : item;
  }
}
