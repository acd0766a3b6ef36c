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
}
