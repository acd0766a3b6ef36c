import { requireFunction } from '../checks/checks.js';
import { settings } from '../settings.js';
import { toMillis } from './duration.js';
import type { ScheduledTask, Scheduler } from './scheduler.js';
import { timeSlice } from './time-slice.js';
import { UserScheduler } from './user-scheduler.js';

// The host's functions are looked up at each call, never kept, so that fake timers can replace them.

/** `setTimeout` fires at once for a longer delay. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

type SetTimeout = (task: () => void, delay: number) => ReturnType<typeof setTimeout>;

class Timer implements ScheduledTask {
  private handle: ReturnType<typeof setTimeout> | undefined = undefined;

  constructor(task: () => void, delay: number, set: SetTimeout = setTimeout) {
    if (delay <= LONGEST_TIMEOUT) this.handle = set(task, delay);
    else if (delay !== Infinity) this.waitInParts(task, delay, set);
  }

  cancel(): void {
    clearTimeout(this.handle);
  }

  private waitInParts(task: () => void, delay: number, set: SetTimeout): void {
    const part = Math.min(delay, LONGEST_TIMEOUT);
    this.handle = set(part === delay ? task : () => this.waitInParts(task, delay - part, set), part);
  }
}

const setBackgroundTimeout: SetTimeout = (task, delay) => {
  const handle = setTimeout(task, delay);
  // Deno's handles may be numbers, as a browser's are. A browser has no process to keep alive.
  if (typeof handle === 'number') (globalThis as { Deno?: { unrefTimer(id: number): void } }).Deno?.unrefTimer(handle);
  else (handle as { unref?(): void }).unref?.();
  return handle;
};

function inMicrotask(task: () => void): ScheduledTask {
  let wanted = true;
  const run = (): void => void (wanted && task());
  queueMicrotask(() => (timeSlice.isOver() ? timeSlice.afterTurn(run, undefined) : run()));
  return { cancel: () => void (wanted = false) };
}

interface Immediates {
  setImmediate?(task: () => void): unknown;
  clearImmediate?(handle: unknown): void;
}

function inMacrotask(task: () => void): ScheduledTask {
  const host = globalThis as Immediates;
  if (!host.setImmediate) return new Timer(task, 0);
  const handle = host.setImmediate(task);
  return { cancel: () => host.clearImmediate?.(handle) };
}

const hostSchedulers = new Set<Scheduler>();

/** The built-in schedulers differ in how they run a task that has no delay. */
function hostScheduler(soon: (task: () => void) => ScheduledTask, set?: SetTimeout): Scheduler {
  const scheduler: Scheduler = {
    now: () => Date.now(),
    schedule(task, delay = 0) {
      requireFunction(task, 'schedule(task, delay)');
      const millis = toMillis(delay, 'schedule(task, delay)', 'delay');
      return millis > 0 ? new Timer(task, millis, set) : soon(task);
    },
  };
  hostSchedulers.add(scheduler);
  return scheduler;
}

/** The built-in schedulers. All of them wait out a delay with `setTimeout`. */
export const Schedulers: {
  /** The default. A task with no delay runs on `setTimeout(task, 0)`. */
  readonly timer: Scheduler;
  /** A task with no delay runs as soon as the current code ends, before any timer or I/O, unless those have waited for 10 ms. */
  readonly microtask: Scheduler;
  /** A task with no delay runs on the next turn of the event loop, after pending I/O. */
  readonly macrotask: Scheduler;
  /** As `timer`, but its timers do not keep the process alive: for refreshes and reports that may be cut off by an exit. */
  readonly background: Scheduler;
} = {
  timer: hostScheduler((task) => new Timer(task, 0)),
  microtask: hostScheduler(inMicrotask),
  macrotask: hostScheduler(inMacrotask),
  background: hostScheduler((task) => new Timer(task, 0, setBackgroundTimeout), setBackgroundTimeout),
};

/** Called per subscription, so that a chain built earlier follows `Infrastructure.setDefaultScheduler`. */
export function orDefault(scheduler: Scheduler | undefined): Scheduler {
  const chosen = scheduler ?? settings.scheduler;
  if (chosen === undefined) return Schedulers.timer;
  return hostSchedulers.has(chosen) ? chosen : new UserScheduler(chosen);
}
