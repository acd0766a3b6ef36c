import type { StopFlag, Sink } from '../protocol.js';
import { ReadySource } from './ready-source.js';

export class Range extends ReadySource<number> {
  constructor(
    private readonly start: number,
    private readonly end: number,
  ) {
    super();
  }

  get size(): number {
    return this.end - this.start;
  }

  at(index: number): number {
    return this.start + index;
  }

  deliver(from: number, to: number, sink: Sink<number>, stopFlag: StopFlag): number {
    const { start } = this;
    let i = from;
    while (i < to && !stopFlag.closed) sink.onItem(start + i++);
    return i;
  }
}
