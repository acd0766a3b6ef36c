import { Waiters } from './waiters.js';

/*
 * `then` cannot be undone, so a promise that lasts, such as one for a shutdown, would keep something of every run that
 * ever waited for it. Once a promise has outlasted one run, later ones share a single `then`, which they can leave.
 */

const lasting = new WeakMap<Promise<unknown>, Waiters<unknown>>();
/** Saves the look-up in a program that has never cancelled a wait for a promise. */
let anyLasting = false;

/** Counts `promise` as lasting until it settles, and gives those who share its `then`. */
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
