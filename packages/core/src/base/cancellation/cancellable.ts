/// <reference lib="esnext.disposable" preserve="true" />

/** A run that can be stopped, by hand or at the end of a `using` block. */
export interface Cancellable {
  /** Stops the run and its sources. No signal follows. Does nothing once the run has ended. */
  cancel(): void;
  /** The same as `cancel()`. */
  [Symbol.dispose](): void;
}

/** The handle of a subscription, from `subscribe().with(…)`. */
export interface RunHandle extends Cancellable {
  /**
   * Resolves once the run has ended or been cancelled, and its work has stopped: its clean-ups have ended, and the promises
   * that its callbacks returned have settled. It waits without limit, and never rejects.
   */
  readonly stopped: Promise<void>;
}

/** What the engine itself needs of running work. */
export interface Work {
  cancel(): void;
  /**
   * Call it before a cancel to receive the "late item": one that the work still produces after it was cancelled. A
   * race may produce several.
   */
  keepLateItem?(receive: (item: unknown) => void): void;
}
