import { NamedRun } from '../../base/context/named-run.js';
import { addCancelledRun, addName } from '../../base/errors/own-failures.js';
import { observers } from '../../base/observers.js';
import { lazy, react, waitFor } from '../node.js';
import type { UniNode } from '../node.js';
import type { UniSink, UniSource } from '../protocol.js';
import { sideRun } from '../side-run.js';

/** Gives its name to the exceptions of ours that pass, and tells any observer of each run. */
export function named<T>(upstream: UniNode<T>, name: string): UniNode<T> {
  const naming = react<T, T>(upstream, {
    onFailure: (failure) => addName(failure, name),
    onCancel: (job) => addCancelledRun(job.cause, name),
  });
  return lazy(() => (observers.tell ? waitFor(new Observed(naming, name)) : naming), upstream);
}

class Observed<T> implements UniSource<T> {
  constructor(
    readonly upstream: UniNode<T>,
    private readonly name: string,
  ) {}

  subscribe(sink: UniSink<T>): void {
    const observed = new NamedRun(this.name);
    const run = sideRun<T>(
      sink.job,
      (item) => (observed.end('success'), observed.outside(() => sink.onItem(item))),
      (failure) => (observed.end('failure', failure), observed.outside(() => sink.onFailure(failure))),
    );
    sink.onSubscribe({
      keepLateItem: (receive) => run.keepLateItem(receive),
      cancel: () => (observed.inside(() => run.cancel()), observed.end('cancel')),
    });
    observed.inside(() => run.start(this.upstream));
  }
}
