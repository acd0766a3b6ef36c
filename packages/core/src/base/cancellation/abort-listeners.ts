import { captureAsyncContext } from '../async-context.js';
import { cancelTrampoline } from '../trampoline.js';

/** All the runs that wait on one signal share one listener, so Node has no cause to warn of a leak. */
class SharedListener {
  readonly callbacks = new Set<() => void>();

  handleEvent(): void {
    // All callbacks count as one cancel. Otherwise a guard could give the permit of one aborted run to a waiting run
    // that this abort is about to cancel too.
    if (!cancelTrampoline.enter(1)) return cancelTrampoline.postpone(this.handleEvent, this);
    try {
      for (const callback of this.callbacks) callback();
    } finally {
      cancelTrampoline.leave(1);
    }
  }
}

const listeners = new WeakMap<AbortSignal, SharedListener>();

/** Calls `callback` when `signal` aborts, in the caller's async context. Returns the function that stops listening. */
export function onAbort(signal: AbortSignal, callback: () => void): () => void {
  const listener = listeners.get(signal) ?? new SharedListener();
  if (listener.callbacks.size === 0) {
    listeners.set(signal, listener);
    signal.addEventListener('abort', listener);
  }
  const asyncContext = captureAsyncContext();
  const entry = (): void => asyncContext.runInAsyncScope(callback, undefined);
  listener.callbacks.add(entry);
  return () => {
    if (listener.callbacks.delete(entry) && listener.callbacks.size === 0)
      signal.removeEventListener('abort', listener);
  };
}
