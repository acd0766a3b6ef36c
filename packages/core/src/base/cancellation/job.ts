import type { Context } from '../context/context.js';
import { CleanUpQueue } from './clean-up-queue.js';
import { UnfinishedWork } from './unfinished-work.js';

/**
 * A part of one subscription that can be waited for after it has been cancelled. Jobs form a tree, with the subscriber
 * at its root. Most links share the job of their downstream. A link gives its upstream a child job if it has to wait
 * for that upstream to stop, or may go on without waiting for it.
 *
 * A job tracks two things, `cleanUps` and `unfinished`. Both include the job's children, and are created on first use,
 * so they cost nothing until something is cancelled.
 */
export class Job {
  /** Whether the parent's clean-ups start without waiting for this job's, as when it lost a race or is side work. */
  isDetached = false;
  /** Hears if a source that cannot be slowed down subscribes in this job, or in one inside it. */
  hotSourceListener: { onHotSource(): void } | undefined = undefined;
  private ownCause: unknown = undefined;
  private queue: CleanUpQueue | undefined = undefined;
  private work: UnfinishedWork | undefined = undefined;

  constructor(
    readonly context: Context,
    public parent: Job | undefined,
  ) {}

  child(): Job {
    return new Job(this.context, this);
  }

  /** Tells the listeners, outermost first, since each may pass more demand on to the next. */
  announceHotSource(): void {
    const listeners = [this.hotSourceListener];
    for (let job = this.parent; job !== undefined; job = job.parent) listeners.push(job.hotSourceListener);
    for (const listener of listeners.reverse()) listener?.onHotSource();
  }

  /** The clean-ups that are due or running. A wait for them has a time limit. */
  get cleanUps(): CleanUpQueue {
    return (this.queue ??= new CleanUpQueue(this));
  }

  /** All that still runs after a cancel: clean-ups, promises and detached jobs. A wait for it has no time limit. */
  get unfinished(): UnfinishedWork {
    return (this.work ??= new UnfinishedWork(this));
  }

  get isCleaningUp(): boolean {
    return this.queue !== undefined && this.queue.isBusy;
  }

  get hasUnfinishedWork(): boolean {
    return this.work !== undefined && !this.work.isEmpty;
  }

  /** Why it was cancelled, if a timeout or an abort did that, here or further down the chain. */
  get cause(): unknown {
    let cause = this.ownCause;
    for (let job = this.parent; cause === undefined && job !== undefined; job = job.parent) cause = job.ownCause;
    return cause;
  }

  set cause(cause: unknown) {
    this.ownCause = cause;
  }

  /** Lets the parent go on without waiting for this job's clean-ups. */
  detach(): void {
    this.isDetached = true;
    this.queue?.update();
  }

  get root(): Job {
    let root: Job = this.parent ?? this;
    while (root.parent !== undefined) root = root.parent;
    return root;
  }

  /**
   * Makes the root of another tree a child of this job, so that a wait for this job covers that tree too. The last
   * subscriber to leave a shared run adopts that run's job.
   */
  adopt(job: Job): void {
    if (job.parent !== undefined || job === this.root) return;
    job.parent = this;
    job.work?.reportToParent();
    job.queue?.update();
  }
}
