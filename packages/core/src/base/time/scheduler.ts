import { advice } from '../checks/checks.js';
import { hasMethod } from '../values/shapes.js';

/** A task that is waiting for its time. */
export interface ScheduledTask {
  /** Keeps the task from running. Does nothing if it has run. */
  cancel(): void;
}

/** A clock, and a way to run a task later. Every timeout, delay and back-off goes through one. */
export interface Scheduler {
  /** The time in milliseconds. The built-in schedulers give `Date.now()`. */
  now(): number;
  /** Runs `task` once, after `delay` milliseconds (0 by default). */
  schedule(task: () => void, delay?: number): ScheduledTask;
}

export function requireScheduler(value: Scheduler, call: string, parameter?: string): Scheduler {
  if (hasMethod(value, 'now') && hasMethod(value, 'schedule')) return value;
  throw new TypeError(advice(value, 'a Scheduler, such as Schedulers.timer', call, parameter));
}

/** The scheduler's time, or NaN if its clock throws. For code that reads it only to be fair, and can do without. */
export function timeOf(scheduler: Pick<Scheduler, 'now'>): number {
  try {
    return scheduler.now();
  } catch {
    return NaN;
  }
}
