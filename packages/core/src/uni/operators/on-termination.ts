import { reportDropped } from '../../errors/report.js';
import type { UniSink } from '../../protocol/uni.js';
import { waitFor } from '../node.js';
import type { UniNode } from '../node.js';
import { sideRun } from '../side-run.js';
import { onCancellation } from './on-cancellation.js';
import { afterOutcome } from './on-outcome.js';

/** Runs exactly one finalizer, whichever way the upstream ends. A result waits for it. */
export function onTermination<T>(
  upstream: UniNode<T>,
  finalizer: (item: T | null, failure: unknown, cancelled: boolean) => UniNode<unknown>,
): UniNode<T> {
  const watched = onCancellation(upstream, finalizer(null, null, true));
  return afterOutcome(watched, (item, failure) => shielded(finalizer(item, failure, false)));
}

/** A clean-up that is cut short leaks what it was to release, so a cancel only stops the waiting for it. */
export function shielded<T>(finalizer: UniNode<T>): UniNode<T> {
  return waitFor({
    subscribe(sink: UniSink<T> | undefined): void {
      const run = sideRun<T>(
        sink!.context,
        (item) => sink?.onItem(item),
        (failure) => (sink ? sink.onFailure(failure) : reportDropped(failure, 'clean-up')),
      );
      sink!.onSubscribe({ cancel: () => void (sink = undefined) });
      run.start(finalizer);
    },
  });
}
