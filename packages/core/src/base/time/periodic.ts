import type { Work } from '../cancellation/cancellable.js';
import type { Scheduler } from './scheduler.js';

/** Runs `task` after `first`, and then every `period`. A late run does not shift the later ones, nor cause a burst. */
export function periodically(task: () => void, first: number, period: number, scheduler: Scheduler): Work {
  let stopped = false;
  let due = scheduler.now() + first;
  const run = (): void => {
    const now = scheduler.now();
    const lateness = Math.max(0, now - due);
    const delay = lateness < period ? period - lateness : period;
    due = now + delay;
    // Scheduled first, so that the task can cancel it.
    timer = scheduler.schedule(run, delay);
    if (!stopped) task();
  };
  let timer = scheduler.schedule(run, first);
  return { cancel: () => ((stopped = true), timer.cancel()) };
}
