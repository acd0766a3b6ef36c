import type { Source } from '../protocol/multi.js';

/** The base of the `Multi` class. It lets the engine find the source inside a Multi without knowing the fluent API. */
export class SourceHolder<T> {
  /** @internal */
  readonly source: Source<T>;

  protected constructor(source: Source<T>) {
    this.source = source;
  }
}
