import { onAbort } from '../../base/cancellation/abort-listeners.js';
import type { RunOptions } from '../../base/context/run-options.js';
import { failed, lazy } from '../node.js';
import type { UniNode } from '../node.js';
import { interruptible } from './interruptible.js';
import type { Watch } from './interruptible.js';

/** Fails with the signal's reason when it aborts. If it has already, the upstream never starts. */
export function abortable<T>(upstream: UniNode<T>, { signal, graceful = false }: RunOptions): UniNode<T> {
  return signal === undefined ? upstream : untilAborted(upstream, signal, graceful);
}

function untilAborted<T>(upstream: UniNode<T>, signal: AbortSignal, graceful: boolean): UniNode<T> {
  const watch: Watch = (target) => ({ cancel: onAbort(signal, () => target.interrupt(signal.reason)) });
  const watched = interruptible(upstream, watch, failed, graceful);
  return lazy(() => (signal.aborted ? failed(signal.reason) : watched));
}
