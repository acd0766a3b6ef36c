import type { Cancellable } from '../../base/cancellation/cancellable.js';
import { Handle } from '../edge.js';
import { andThen, waitFor } from '../node.js';
import type { UniNode } from '../node.js';
import type { UniSink } from '../protocol.js';
import { UniRun } from '../run.js';

/** Runs `action` before the upstream. The upstream has a run of its own, so that `action` can be given its handle. */
export function onSubscription<T>(
  upstream: UniNode<T>,
  action: (subscription: Cancellable) => UniNode<unknown>,
): UniNode<T> {
  return waitFor({
    subscribe(sink: UniSink<T>): void {
      const run = new UniRun(sink, sink.job);
      sink.onSubscribe(run);
      run.start(andThen(action(new Handle(run)), () => upstream));
    },
  });
}
