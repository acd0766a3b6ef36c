import type { Context } from '../context/context.js';
import { CleanUpQueue } from './clean-up-queue.js';
import { UnfinishedWork } from './unfinished-work.js';

/**
 * A part of one subscription that can be waited for after it has been cancelled. Jobs form a tree, with the subscriber at
 * its root. Most links share the job of the link below them. One that has to wait for its upstream, or that may leave it
 * behind, gives the upstream a child job.
 *
 * A job keeps two accounts. Each covers its children too, and neither exists until something is cancelled.
 */
export class Job {
  /** Whether it lost a race, or runs on the side. Its clean-ups then hold up none of its parent's. */
  isDetached = false;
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

  /** The clean-ups that are due or running. Whoever waits for them waits a limited time. */
  get cleanUps(): CleanUpQueue {
    return (this.queue ??= new CleanUpQueue(this));
  }

  /** All that still runs after a cancel: clean-ups, promises and detached jobs. Whoever waits for it has no limit. */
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

  /** Takes on the root of another tree, such as that of a shared run when its last subscriber leaves. */
  adopt(job: Job): void {
    if (job.parent !== undefined || job === this.root) return;
    job.parent = this;
    job.work?.reportToParent();
    job.queue?.update();
  }
}
