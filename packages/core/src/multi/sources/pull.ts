import type { Job } from '../../base/cancellation/job.js';
import { runTrampoline } from '../../base/trampoline.js';
import { Outlet } from '../links/outlet.js';
import type { Producer } from '../links/outlet.js';
import type { Sink } from '../protocol.js';

/** One subscription to a source that is asked for each item, such as an iterator. It is asked only for what was requested. */
export abstract class Pull<T> implements Producer {
  protected readonly outlet: Outlet<T>;
  protected readonly job: Job;
  /** Set by a subclass while the answer to a `pull` is still to come. */
  protected isPending = false;
  private isLooping = false;

  constructor(downstream: Sink<T>) {
    this.job = downstream.job;
    this.outlet = new Outlet(downstream, this);
  }

  /** Asks the source once, and sends its answer to the outlet. */
  protected abstract pull(): void;

  abstract onCancel(): void;

  start(): void {
    this.outlet.open();
    this.onRequest();
  }

  onRequest(): void {
    if (this.isLooping) return;
    this.isLooping = true;
    while (!this.isPending && !this.outlet.closed && this.shouldPull()) {
      if (runTrampoline.isUnwinding) return runTrampoline.postpone(this.resumeLoop, this);
      this.pull();
    }
    this.isLooping = false;
  }

  /** The source is not asked while the subscriber is inside a handler, since its items could only pile up. */
  protected shouldPull(): boolean {
    return this.outlet.immediateDemand > 0;
  }

  private resumeLoop(): void {
    this.isLooping = false;
    this.onRequest();
  }
}
