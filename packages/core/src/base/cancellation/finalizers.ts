import { cleanUp } from '../errors/report.js';
import type { Job } from './job.js';
import { cleanUpName } from './running-clean-up.js';

/** Queues a plain function as a clean-up of `job`. If it returns a promise, it has ended when that settles. */
export function addCleanUpFunction(job: Job, name: string, finalizer: () => unknown): void {
  job.cleanUps.add(name, (done) => {
    const ending = cleanUp(finalizer);
    if (ending) void ending.then(done);
    else done();
  });
}

/**
 * The clean-ups of an emitter. Each runs exactly once, in order. One that is added after the end runs as soon as it
 * can.
 */
export class Finalizers {
  private waiting: (() => unknown)[] | undefined = [];
  /**
   * After a cancel, the finalizers run in this separate job, so that they wait for each other and for nothing else.
   */
  private cancelledIn: Job | undefined = undefined;

  constructor(private readonly job: Job) {}

  add(finalizer: () => unknown): void {
    if (this.waiting) this.waiting.push(finalizer);
    else if (this.cancelledIn) {
      addCleanUpFunction(this.cancelledIn, cleanUpName('emitter.onTermination(callback)', finalizer), finalizer);
    } else {
      const ending = cleanUp(finalizer);
      if (ending) this.job.unfinished.holdUntilSettled(ending);
    }
  }

  /** For an emitter that ends by itself. Its end does not wait for their promises. */
  run(): void {
    const { waiting } = this;
    this.waiting = undefined;
    waiting?.forEach((finalizer) => this.add(finalizer));
  }

  runAfterCancel(): void {
    if (this.waiting) this.cancelledIn = this.job.child();
    this.run();
  }
}
