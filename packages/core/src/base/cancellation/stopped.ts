import type { Job } from './job.js';

/** The promise behind a handle's `stopped`. It is made only for a user who asks for it. */
export class Stopped {
  readonly promise: Promise<void>;
  /** To be called when the subscription has ended or been cancelled. */
  onEnd!: () => void;

  constructor(job: Job, hasEnded: boolean) {
    // The job is asked a microtask later, when a cancel that is under way has reached all of it.
    this.promise = new Promise<void>((resolve) => (this.onEnd = resolve)).then(
      () => new Promise((resolve) => job.unfinished.whenEmpty(resolve)),
    );
    if (hasEnded) this.onEnd();
  }
}
