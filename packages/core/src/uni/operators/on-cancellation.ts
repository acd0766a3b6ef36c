import { cleanUpName } from '../../base/cancellation/running-clean-up.js';
import type { Scope } from '../../base/cancellation/scope.js';
import { addCleanUp } from '../clean-up.js';
import { react, waitFor } from '../node.js';
import type { UniNode } from '../node.js';
import type { UniSink } from '../protocol.js';
import { UniRun } from '../run.js';
import { settled } from '../to-node.js';

export function onCancellation<T>(upstream: UniNode<T>, name: string, finalizer: UniNode<unknown>): UniNode<T> {
  return react(upstream, { onCancel: (job) => addCleanUp(job, name, finalizer) });
}

/** Hands `release` each item that the upstream gives after it was cancelled. */
export function releaseLateItem<T>(upstream: UniNode<T>, release: (item: T, scope: Scope) => unknown): UniNode<T> {
  const name = cleanUpName('onCancellation().releaseLateItem(release)', release);
  return waitFor({
    upstream,
    subscribe(sink: UniSink<T>): void {
      const run = new UniRun(sink, sink.job);
      run.keepLateItem((item) =>
        addCleanUp(
          run.job,
          name,
          settled((scope) => release(item as T, scope)),
        ),
      );
      // Hands over only `cancel`. With the run itself, a resource downstream could get the late item too, and release
      // it again.
      sink.onSubscribe({ cancel: () => run.cancel() });
      run.start(upstream);
    },
  });
}
