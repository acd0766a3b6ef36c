import type { Work } from '../../base/cancellation/cancellable.js';
import type { Job } from '../../base/cancellation/job.js';
import type { Scope } from '../../base/cancellation/scope.js';
import { visible } from '../../base/errors/combine-failures.js';
import { addCleanUp, shielded, untilStopped } from '../clean-up.js';
import { andThen, chain, map, succeeded, waitFor } from '../node.js';
import type { UniNode } from '../node.js';
import { failAfter } from '../operators/on-failure.js';
import type { UniSink } from '../protocol.js';
import { UniRun } from '../run.js';
import { sideRun } from '../side-run.js';

/** How to release a resource, for each way that its use can end. None of these may throw. */
export interface Release<R, T> {
  /** What a warning calls the finalizer. */
  readonly name: string;
  afterItem(resource: R, item: T): UniNode<unknown>;
  afterFailure(resource: R, failure: unknown): UniNode<unknown>;
  afterCancel(resource: R): UniNode<unknown>;
}

/** Acquires a resource for each subscription, uses it, and releases it exactly once, when nothing uses it any more. */
export function withResource<R, T>(
  acquire: UniNode<R>,
  use: (resource: R, scope: Scope) => unknown,
  call: string,
  release: Release<R, T>,
): UniNode<T> {
  return waitFor({
    subscribe(sink: UniSink<T>): void {
      new ResourceRun(sink, release).start(acquire, (resource) => chain(succeeded(resource), use, call));
    },
  });
}

/**
 * Does three runs in turn. The first acquires the resource, and the second uses it. The third waits until the work of
 * the second has stopped, and then releases it.
 */
class ResourceRun<R, T> implements Work {
  private readonly job: Job;
  private run!: Required<Work>;
  private isAcquiring = true;
  /** The resource and the job that uses it, from when it exists until a finalizer has been chosen. */
  private held: { readonly resource: R; readonly user: Job } | undefined = undefined;

  constructor(
    private readonly sink: UniSink<T>,
    private readonly release: Release<R, T>,
  ) {
    this.job = sink.job.child();
  }

  start(acquire: UniNode<R>, use: (resource: R) => UniNode<T>): void {
    const { sink, job, release } = this;
    const run = sideRun<R>(
      job,
      (resource) => this.use(resource, use(resource)),
      (failure) => sink.onFailure(failure),
    );
    run.keepLateItem((late) => addCleanUp(job, release.name, release.afterCancel(late as R)));
    this.run = run;
    sink.onSubscribe(this);
    run.start(acquire);
  }

  keepLateItem(receive: (item: unknown) => void): void {
    if (!this.isAcquiring) this.run.keepLateItem(receive);
  }

  cancel(): void {
    const { held, job, release } = this;
    this.held = undefined;
    this.run.cancel();
    if (held)
      addCleanUp(
        job,
        release.name,
        andThen(untilStopped(held.user), () => release.afterCancel(held.resource)),
      );
  }

  private use(resource: R, work: UniNode<T>): void {
    const { release } = this;
    const run = sideRun<T>(
      this.job,
      (item) => this.end(map(this.finalize(release.afterItem(resource, item)), () => item)),
      (failure) => this.end(failAfter(this.finalize(release.afterFailure(resource, visible(failure))), failure)),
    );
    this.run = run;
    this.isAcquiring = false;
    this.held = { resource, user: run.job };
    run.start(work);
  }

  /** A cancel that comes before the work has stopped still finds the resource held, and releases it in its own way. */
  private finalize(finalizer: UniNode<unknown>): UniNode<unknown> {
    return andThen(untilStopped(this.held!.user), () => {
      this.held = undefined;
      return shielded(this.release.name, finalizer);
    });
  }

  private end(result: UniNode<T>): void {
    const run = new UniRun(this.sink, this.job);
    this.run = run;
    run.start(result);
  }
}
