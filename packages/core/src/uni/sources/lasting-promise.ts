import { captureAsyncContext } from '../../context/async-context.js';
import type { AsyncContext } from '../../context/async-context.js';
import type { UniSink, UniSource } from '../../protocol/uni.js';

/*
 * `then` cannot be undone, so a promise that lasts, such as one for a shutdown, would keep something of every run that
 * ever waited for it. Once a promise has outlasted one run, later ones share a single `then`, which they can leave.
 */

const lasting = new WeakMap<Promise<unknown>, LastingPromise | undefined>();
/** Saves the look-up in a program that has never cancelled a wait for a promise. */
let anyLasting = false;

export function noteLasting(promise: Promise<unknown>): void {
  anyLasting = true;
  if (!lasting.has(promise)) lasting.set(promise, undefined);
}

export function isLasting(promise: Promise<unknown>): boolean {
  return anyLasting && lasting.has(promise);
}

export function sharedWaitFor(promise: Promise<unknown>): UniSource<unknown> {
  const wait = lasting.get(promise) ?? new LastingPromise(promise);
  lasting.set(promise, wait);
  return wait;
}

class LastingPromise implements UniSource<unknown> {
  private readonly waiters = new Map<UniSink<unknown>, AsyncContext>();

  constructor(promise: Promise<unknown>) {
    const settle = (signal: (waiter: UniSink<unknown>) => void): void => {
      lasting.delete(promise);
      for (const [waiter, own] of this.waiters) own.runInAsyncScope(signal, undefined, waiter);
    };
    promise.then(
      (item) => settle((waiter) => waiter.onItem(item)),
      (failure) => settle((waiter) => waiter.onFailure(failure)),
    );
  }

  subscribe(sink: UniSink<unknown>): void {
    this.waiters.set(sink, captureAsyncContext());
    sink.onSubscribe({ cancel: () => void this.waiters.delete(sink) });
  }
}
