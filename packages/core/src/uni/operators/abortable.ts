import { onAbort } from '../../context/abort-listeners.js';
import { failed, lazy } from '../node.js';
import type { UniNode } from '../node.js';
import { interruptible } from './interruptible.js';

/** Fails with the signal's reason when it aborts. If it has already, the upstream never starts. */
export function abortable<T>(upstream: UniNode<T>, signal: AbortSignal | undefined): UniNode<T> {
  return signal === undefined ? upstream : watch(upstream, signal);
}

function watch<T>(upstream: UniNode<T>, signal: AbortSignal): UniNode<T> {
  const aborted = lazy(() => failed(signal.reason));
  const watched = interruptible(upstream, (interrupt) => ({ cancel: onAbort(signal, interrupt) }), aborted);
  return lazy(() => (signal.aborted ? aborted : watched));
}
