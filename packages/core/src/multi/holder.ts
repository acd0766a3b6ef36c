import type { Source } from './protocol.js';

/** The base of the `Multi` class. It lets the engine find the source inside a Multi without knowing the fluent API. */
export abstract class SourceHolder<T> {
  /** @internal */
  abstract readonly source: Source<T>;
}
