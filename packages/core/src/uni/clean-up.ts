import type { Job } from '../base/cancellation/job.js';
import { reportDropped } from '../base/errors/report.js';
import { lazy, VOID, waitFor } from './node.js';
import type { UniNode } from './node.js';
import type { UniSink } from './protocol.js';
import { sideRun } from './side-run.js';

// The user's clean-ups, which are Unis. Nothing ever cancels one: a clean-up that is cut short leaks what it was to release.

/** Runs `finalizer` after a cancel, once the clean-ups before it in `job` have ended. */
export function addCleanUp(job: Job, name: string, finalizer: UniNode<unknown>): void {
  job.cleanUps.add(name, (done) => {
    const run = sideRun(job, done, (failure) => (reportDropped(failure, 'clean-up'), done()));
    // It counts as one clean-up, with one time limit, whatever it does inside.
    run.job.detach();
    run.start(finalizer);
  });
}

/** Runs `finalizer` as a step of a chain that has ended by itself. If a cancel comes meanwhile, it goes on as a clean-up. */
export function shielded<T>(name: string, finalizer: UniNode<T>): UniNode<T> {
  return waitFor({
    subscribe(sink: UniSink<T> | undefined): void {
      const { job } = sink!;
      let done: (() => void) | undefined;
      let receiveLate: ((item: unknown) => void) | undefined;
      const run = sideRun<T>(
        job,
        (item) => (sink ? sink.onItem(item) : (receiveLate?.(item), done!())),
        (failure) => (sink ? sink.onFailure(failure) : (reportDropped(failure, 'clean-up'), done!())),
      );
      sink!.onSubscribe({
        keepLateItem: (receive) => void (receiveLate = receive),
        cancel() {
          sink = undefined;
          done = job.cleanUps.addRunning(name);
          run.job.detach();
        },
      });
      run.start(finalizer);
    },
  });
}

/** Ends once nothing of `job` runs any more. Its item means nothing. */
export function untilStopped(job: Job): UniNode<void> {
  const waiting = waitFor({
    subscribe(sink: UniSink<void> | undefined): void {
      sink!.onSubscribe({ cancel: () => void (sink = undefined) });
      job.unfinished.whenEmpty(() => sink?.onItem());
    },
  });
  return lazy(() => (job.hasUnfinishedWork ? waiting : VOID));
}
