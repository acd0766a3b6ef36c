import { captureAsyncContext } from '../async-context.js';
import type { Job } from './job.js';
import { isLasting, waitersOf } from './lasting-promises.js';

/** Counts what still runs in a job after a cancel. A child that has any counts as one in its parent. */
export class UnfinishedWork {
  private count = 0;
  private listeners: (() => void)[] = [];
  /**
   * Pending promises that outlive many runs. They get a waiter only once somebody waits for this job, since a waiter
   * would keep the run in memory for as long as the promise is pending.
   */
  private lasting: Set<Promise<unknown>> | undefined = undefined;
  private pruneAt = 0;

  constructor(private readonly job: Job) {}

  get isEmpty(): boolean {
    return this.count === 0 && this.lasting === undefined;
  }

  /** Adds one piece of work to the count. Returns the function that takes it off again, which must be called once. */
  hold(): () => void {
    UnfinishedWork.countIn(this);
    return () => UnfinishedWork.countOut(this);
  }

  /**
   * Counts as work for one microtask. It is for a cancel from inside a callback, which has yet to return and may
   * return a promise that must be waited for too.
   */
  holdUntilCallbackReturns(): void {
    void Promise.resolve().then(this.hold());
  }

  /** Counts `promise` as unfinished work until it settles. */
  holdUntilSettled(promise: Promise<unknown>): void {
    if (!isLasting(promise)) return this.follow(promise);
    for (let job: Job | undefined = this.job; job?.unfinished.remember(promise);) job = job.parent;
  }

  /** Calls `listener` once nothing runs any more, in the caller's async context. That may be at once. */
  whenEmpty(listener: () => void): void {
    const asyncContext = captureAsyncContext();
    this.listeners.push(() => asyncContext.runInAsyncScope(listener, undefined));
    this.notify();
  }

  /** Adds this job's unfinished work to its parent's. Call it when the job has just been adopted. */
  reportToParent(): void {
    if (this.count > 0) UnfinishedWork.countIn(this.parent);
    for (const promise of this.lasting ?? []) this.parent?.holdUntilSettled(promise);
  }

  private get parent(): UnfinishedWork | undefined {
    return this.job.parent?.unfinished;
  }

  private static countIn(work: UnfinishedWork | undefined): void {
    while (work !== undefined && work.count++ === 0) work = work.parent;
  }

  /**
   * Notifies a child's listeners before its parent's, since they may start more work that the parent must wait for.
   */
  private static countOut(work: UnfinishedWork | undefined): void {
    while (work !== undefined && --work.count === 0) {
      const { parent } = work;
      work.notify();
      work = parent;
    }
  }

  private follow(promise: Promise<unknown>): void {
    const release = this.hold();
    waitersOf(promise).add({ onItem: release, onFailure: release });
  }

  /** Returns false if it knew the promise already. */
  private remember(promise: Promise<unknown>): boolean {
    if (this.lasting?.has(promise)) return false;
    if (this.lasting === undefined || this.lasting.size >= this.pruneAt) {
      this.lasting = new Set([...(this.lasting ?? [])].filter(isLasting));
      this.pruneAt = 2 * this.lasting.size + 8;
    }
    this.lasting.add(promise);
    return true;
  }

  private notify(): void {
    const { listeners, lasting } = this;
    if (listeners.length === 0 || this.count > 0) return;
    for (const promise of lasting ?? []) if (isLasting(promise)) this.follow(promise);
    if (this.count > 0) return;
    this.lasting = undefined;
    this.listeners = [];
    for (const listener of listeners) listener();
  }
}
