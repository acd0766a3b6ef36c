import { isPromise } from '../values/shapes.js';
import type { Job } from './job.js';
import { WorkScope } from './scope.js';
import type { Scope } from './scope.js';

/** One call of the user's function that feeds an emitter. */
export class ProducerCall {
  private readonly scope: WorkScope;
  private isOnStack = false;
  /** What an `async` producer returned, until it settles. */
  private promise: Promise<unknown> | undefined = undefined;
  private isAborted = false;

  constructor(private readonly job: Job) {
    this.scope = new WorkScope(job.context);
  }

  /** If `producer` throws, or is async and rejects, the emitter fails. */
  start<E extends { fail(failure: unknown): void }>(producer: (emitter: E, scope: Scope) => unknown, emitter: E): void {
    let result: unknown;
    try {
      this.isOnStack = true;
      result = producer(emitter, this.scope);
    } catch (thrown) {
      return emitter.fail(thrown);
    } finally {
      this.isOnStack = false;
    }
    if (!isPromise(result)) return;
    this.promise = result.then(
      () => void (this.promise = undefined),
      (failure) => ((this.promise = undefined), emitter.fail(failure)),
    );
    if (this.isAborted) this.job.unfinished.holdUntilSettled(this.promise);
  }

  abort(): void {
    const { job, promise } = this;
    this.isAborted = true;
    if (this.isOnStack) job.unfinished.holdUntilCallbackReturns();
    if (promise) job.unfinished.holdUntilSettled(promise);
    this.scope.abort(job);
  }
}
