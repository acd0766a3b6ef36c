import { captureAsyncContext } from '../async-context.js';
import { RingBuffer } from '../queues/ring-buffer.js';
import type { Job } from './job.js';
import { leaveForSecondPhase } from './run-cancel.js';
import { RunningCleanUp } from './running-clean-up.js';

/**
 * The clean-ups of one job. They start one at a time, and only once those of the job's children have ended. Siblings do
 * not wait for each other. So clean-ups run innermost first, and the members of a merge clean up side by side.
 */
export class CleanUpQueue {
  /** What must end before the next clean-up starts: any running clean-up, and the busy queues of child jobs. */
  private readonly ahead = new Set<RunningCleanUp | CleanUpQueue>();
  private readonly waiting = new RingBuffer<() => void>();
  private listener: (() => void) | undefined = undefined;
  /** The parent job's queue, while this queue is in its `ahead` set. */
  private outer: CleanUpQueue | undefined = undefined;
  /** Whether anything, here or in an outer queue, waits for `ahead` to empty. Time limits run only while it does. */
  private isAwaited = false;
  private isLooping = false;

  constructor(private readonly job: Job) {}

  get isBusy(): boolean {
    return this.ahead.size > 0 || this.waiting.size > 0;
  }

  /** Calls `start` in its turn, in the caller's async context. It must not throw, and must call `done` once. */
  add(name: string, start: (done: () => void) => void): void {
    const asyncContext = captureAsyncContext();
    const release = this.job.unfinished.hold();
    this.waiting.push(() => {
      const running = new RunningCleanUp(name, () => this.remove(running));
      this.ahead.add(running);
      asyncContext.runInAsyncScope(start, undefined, () => (running.end(), release()));
      running.setAwaited(this.isAwaited);
    });
    this.update();
  }

  /**
   * Registers a clean-up that started before the cancel, and returns the function to call when it ends. Without a
   * `name`, it has no time limit.
   */
  addRunning(name: string | undefined): () => void {
    const release = this.job.unfinished.hold();
    const running = new RunningCleanUp(name, () => this.remove(running));
    this.ahead.add(running);
    this.update();
    running.setAwaited(this.isAwaited);
    return () => (running.end(), release());
  }

  /** Calls `listener` once the queue is no longer busy, in the caller's async context. It replaces any earlier one. */
  whenIdle(listener: () => void): void {
    const asyncContext = captureAsyncContext();
    this.listener = () => asyncContext.runInAsyncScope(listener, undefined);
    this.update();
  }

  removeListener(): void {
    this.listener = undefined;
    this.updateTimeLimits();
  }

  /** Starts what can start, and passes any change on to the outer queues. A loop, since jobs may nest without limit. */
  update(): void {
    let outer = this.advance();
    while (outer !== undefined) outer = outer.advance();
  }

  private remove(running: RunningCleanUp): void {
    this.ahead.delete(running);
    this.update();
  }

  /** Returns the outer queue if that has to be updated too. */
  private advance(): CleanUpQueue | undefined {
    if (this.isLooping) return undefined;
    const hasWorkToStart = this.ahead.size === 0 && (this.waiting.size > 0 || this.listener !== undefined);
    const mayStart = hasWorkToStart && !leaveForSecondPhase(this);
    if (mayStart) this.startWaiting();
    const changed = this.updateOuter();
    this.updateTimeLimits();
    const { listener } = this;
    if (mayStart && !this.isBusy && listener) {
      this.removeListener();
      listener();
    }
    return changed;
  }

  private startWaiting(): void {
    this.isLooping = true;
    while (this.ahead.size === 0 && this.waiting.size > 0) this.waiting.shift()();
    this.isLooping = false;
  }

  /**
   * Keeps this queue in the parent's `ahead` set while it is busy and not detached. Returns the parent's queue if that
   * set changed.
   */
  private updateOuter(): CleanUpQueue | undefined {
    const { job, outer: before } = this;
    const outer = this.isBusy && !job.isDetached ? job.parent?.cleanUps : undefined;
    if (outer === before) return undefined;
    this.outer = outer;
    before?.ahead.delete(this);
    outer?.ahead.add(this);
    return outer ?? before;
  }

  private updateTimeLimits(): void {
    const queues: CleanUpQueue[] = [this];
    for (let queue = queues.pop(); queue !== undefined; queue = queues.pop()) {
      const isAwaited = queue.waiting.size > 0 || queue.listener !== undefined || queue.outer?.isAwaited === true;
      if (isAwaited === queue.isAwaited) continue;
      queue.isAwaited = isAwaited;
      for (const entry of queue.ahead) {
        if (entry instanceof CleanUpQueue) queues.push(entry);
        else entry.setAwaited(isAwaited);
      }
    }
  }
}
