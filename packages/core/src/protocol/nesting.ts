import { captureAsyncContext } from '../context/async-context.js';
import { RingBuffer } from './ring-buffer.js';

/*
 * Runs start runs: a combination of combinations, a stream inside a stream. This keeps that nesting off the call stack.
 * Past DEEPEST levels a task is postponed until the stack has unwound to LANDING, which is still before control returns
 * to the event loop. Ordinary chains never get that deep, and pay only for the counter.
 *
 *   if (!enter()) return postpone(sameCallAgain);
 *   try { … } finally { leave(); }
 */

const DEEPEST = 96;
const LANDING = 32;

const postponed = new RingBuffer<() => void>();
let depth = 0;
let landing = false;

export function enter(): boolean {
  if (depth >= DEEPEST) return false;
  depth++;
  return true;
}

export function leave(): void {
  if (--depth === LANDING && !landing) runPostponed();
}

export function postpone<This, Args extends unknown[]>(
  task: (this: This, ...args: Args) => void,
  self: This,
  ...args: Args
): void {
  const own = captureAsyncContext();
  postponed.push(() => own.runInAsyncScope(task, self, ...args));
}

function runPostponed(): void {
  landing = true;
  try {
    while (postponed.size > 0) postponed.shift()();
  } finally {
    landing = false;
  }
}
