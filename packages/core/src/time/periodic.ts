import type { Work } from '../protocol/cancellable.js';
import type { Scheduler } from './scheduler.js';
import { orDefault } from './schedulers.js';

/** Runs `task` after `first`, and then every `period`. A late run does not shift the later ones, nor cause a burst. */
export function periodically(task: () => void, first: number, period: number, given: Scheduler | undefined): Work {
  const scheduler = orDefault(given);
  let due = scheduler.now() + first;
  const run = (): void => {
    const now = scheduler.now();
    const lateness = Math.max(0, now - due);
    const delay = lateness < period ? period - lateness : period;
    due = now + delay;
    // Scheduled first, so that the task can cancel it.
    timer = scheduler.schedule(run, delay);
    task();
  };
  let timer = scheduler.schedule(run, first);
  return { cancel: () => timer.cancel() };
}
