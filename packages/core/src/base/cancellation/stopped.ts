import type { Job } from './job.js';

/** The promise behind a handle's `stopped`. It is made only for a user who asks for it. */
export class Stopped {
  readonly promise: Promise<void>;
  /** To be called when the subscription has ended or been cancelled. */
  onEnd!: () => void;

  constructor(job: Job, hasEnded: boolean) {
    // The job is checked a microtask later, so that a cancel in progress has reached all of its work by then.
    this.promise = new Promise<void>((resolve) => (this.onEnd = resolve)).then(
      () => new Promise((resolve) => job.unfinished.whenEmpty(resolve)),
    );
    if (hasEnded) this.onEnd();
  }
}
