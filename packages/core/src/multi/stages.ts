import type { StopFlag } from './protocol.js';

/** One map or filter callback. It is untyped here, since its types were checked when it was added to the chain. */
export type Stage = (item: unknown) => unknown;
export type StageKind = 'map' | 'filter';

/** The result for an item that a filter rejected, or during which a stage cancelled the stream. */
export const DROPPED = Symbol('dropped');

/** Neighbouring maps and filters. Their six slots hold a filter and a map in turn, and any of them may be empty. */
export class Stages {
  static readonly NONE = new Stages([]);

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

  hasRoomFor(kind: StageKind): boolean {
    return this.slots.length < (kind === 'map' ? 6 : 5);
  }

  with(kind: StageKind, stage: Stage): Stages {
    const isNext = this.slots.length % 2 === (kind === 'map' ? 1 : 0);
    return new Stages(isNext ? [...this.slots, stage] : [...this.slots, undefined, stage]);
  }

  /** Takes a single item through them. A `Batch` has a loop of its own. */
  run(item: unknown, stopFlag: StopFlag): unknown {
    const { slots } = this;
    for (let i = 0; i < slots.length; i++) {
      const stage = slots[i];
      if (stage === undefined) continue;
      const result = stage(item);
      if (stopFlag.closed) return DROPPED;
      if (i % 2 === 1) item = result;
      else if (!result) return DROPPED;
    }
    return item;
  }
}
