import { ReadySource } from './ready-source.js';

/** Reads the array as it goes, as `for…of` does. */
export class ArraySource<T> extends ReadySource<T> {
  declare readonly array: readonly T[];

  get size(): number {
    return this.array.length;
  }

  at(index: number): T {
    return this.array[index];
  }
}
