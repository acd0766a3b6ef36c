/// <reference lib="esnext.disposable" preserve="true" />

/** A run that can be stopped, by hand or at the end of a `using` block. */
export interface Cancellable {
  /** Stops the run and its sources. No signal follows. Does nothing once the run has ended. */
  cancel(): void;
  /** The same as `cancel()`. */
  [Symbol.dispose](): void;
}

/** What the engine itself needs of running work. */
export interface Work {
  cancel(): void;
}
