import { cancelTrampoline } from '../trampoline.js';
import type { CleanUpQueue } from './clean-up-queue.js';
import type { Job } from './job.js';

/*
 * A cancel has two phases. First it travels up the chain and stops every source, while links only queue their clean-ups.
 * Then, still before the outermost `cancel()` returns, the queues start.
 */

/** During the first phase, the queues to start in the second. */
let due: CleanUpQueue[] | undefined;

/** Calls `cancel` as the first phase of a cancel, or as a part of the one under way. `job` is the one that it stops. */
export function runCancel<This>(job: Job, cancel: (this: This) => void, self: This): void {
  if (!cancelTrampoline.enter(1)) return postpone(job, cancel, self);
  const queues: CleanUpQueue[] | undefined = due === undefined ? (due = []) : undefined;
  try {
    cancel.call(self);
  } finally {
    if (queues !== undefined) due = undefined;
    try {
      queues?.forEach((queue) => queue.update());
    } finally {
      cancelTrampoline.leave(1);
    }
  }
}

/** If a cancel is in its first phase, keeps `queue` for the second, and returns true. */
export function leaveForSecondPhase(queue: CleanUpQueue): boolean {
  due?.push(queue);
  return due !== undefined;
}

/**
 * Puts a cancel off because the stack is too deep. Until it resumes, it counts as a running clean-up, so that the
 * clean-ups downstream do not start ahead of those that it has yet to queue.
 */
function postpone<This>(job: Job, cancel: (this: This) => void, self: This): void {
  const done = job.cleanUps.addRunning(undefined);
  cancelTrampoline.postpone(() => {
    runCancel(job, cancel, self);
    done();
  }, undefined);
}
