import { requireFunction } from '../checks/checks.js';
import { settings } from '../settings.js';
import type { DroppedFailureKind } from '../settings.js';
import { isPromise } from '../values/shapes.js';
import { InputCancelled } from './input-cancelled.js';

/** For a failure that had no handler, or that a subscriber threw. */
export function reportUnhandled(failure: unknown): void {
  if (failure instanceof InputCancelled) return;
  try {
    (settings.onUnhandled ?? throwToHost)(failure);
  } catch (thrown) {
    throwToHost(thrown);
  }
}

/** For a failure with no handler that must not end the process. `what` introduces it in the log. */
export function reportOrLog(failure: unknown, what: string): void {
  if (settings.onUnhandled) reportUnhandled(failure);
  else console.error(`mutiny-ts: ${what}:`, failure);
}

/** For a failure that nobody can receive any more. */
export function reportDropped(failure: unknown, kind: DroppedFailureKind): void {
  if (failure instanceof InputCancelled) return;
  try {
    if (settings.onDropped) reportRejection(settings.onDropped(failure, kind));
    else if (kind === 'clean-up') console.error('mutiny-ts: a clean-up failed, with nobody left to tell:', failure);
  } catch (thrown) {
    reportUnhandled(thrown);
  }
}

/** Runs a finalizer whose failure has nowhere else to go. If it is asynchronous, gives a promise of its end, which never rejects. */
export function cleanUp(finalizer: () => unknown): Promise<unknown> | undefined {
  const report = (failure: unknown): void => reportDropped(failure, 'clean-up');
  try {
    const result = finalizer();
    if (isPromise(result)) return result.then(undefined, report);
  } catch (thrown) {
    report(thrown);
  }
  return undefined;
}

/** Throws on a stack of its own, so that the engine, and other subscribers, go on. */
function throwToHost(failure: unknown): void {
  queueMicrotask(() => {
    throw failure;
  });
}

/**
 * For the result of a callback that nothing waits for. If it is a promise, its rejection is an unhandled failure. With no
 * handler for those, the host reports it by itself.
 */
export function reportRejection(result: unknown): void {
  if (result !== undefined && settings.onUnhandled !== undefined && isPromise(result)) {
    result.then(undefined, reportUnhandled);
  }
}

/** Checks a callback that only watches, such as that of `invoke`, and makes it report a rejection. */
export function requireObserver<Args extends unknown[]>(
  callback: (...args: Args) => unknown,
  call: string,
): (...args: Args) => void {
  requireFunction(callback, call);
  return (...args) => reportRejection(callback(...args));
}
