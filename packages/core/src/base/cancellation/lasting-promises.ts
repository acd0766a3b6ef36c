import { Waiters } from './waiters.js';

/*
 * A `then` callback cannot be removed, so a long-lived promise, such as one for a shutdown, would hold memory for
 * every run that ever waited for it. A promise that is still pending when a run is cancelled is therefore marked as
 * "lasting". Later runs share a single `then` on it, through a list of waiters from which they can be removed.
 */

const lasting = new WeakMap<Promise<unknown>, Waiters<unknown>>();
/** Saves the look-up in a program that has never cancelled a wait for a promise. */
let anyLasting = false;

/** Marks `promise` as lasting until it settles, and returns the list of waiters that share its one `then`. */
export function waitersOf(promise: Promise<unknown>): Waiters<unknown> {
  const known = lasting.get(promise);
  if (known) return known;
  const waiters = new Waiters();
  anyLasting = true;
  lasting.set(promise, waiters);
  promise.then(
    (item) => (lasting.delete(promise), waiters.onItem(item)),
    (failure) => (lasting.delete(promise), waiters.onFailure(failure)),
  );
  return waiters;
}

export function isLasting(promise: Promise<unknown>): boolean {
  return anyLasting && lasting.has(promise);
}
