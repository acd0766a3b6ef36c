import type { Cancellable } from './cancellation/cancellable.js';
import { requireFunction } from './checks/checks.js';
import { requireObserver } from './errors/report.js';
import { addObserver, removeObservers } from './observers.js';
import type { LibraryEvent } from './observers.js';
import { settings, unset } from './settings.js';
import type { DroppedFailureKind, OperatorLogger } from './settings.js';
import { requireScheduler } from './time/scheduler.js';
import type { Scheduler } from './time/scheduler.js';

/** Settings for the whole program: time, chance, and where failures and logs go. */
export const Infrastructure = {
  /** Sets the scheduler of every timeout, delay and back-off that names none. Waits already under way keep theirs. */
  setDefaultScheduler(scheduler: Scheduler): void {
    settings.scheduler = requireScheduler(scheduler, 'Infrastructure.setDefaultScheduler(scheduler)');
  },

  /** Replaces `Math.random` as the source of jitter. `random` must return numbers from 0 to 1. */
  setRandom(random: () => number): void {
    settings.random = requireFunction(random, 'Infrastructure.setRandom(random)');
  },

  /** Receives failures that have no handler, and what subscribers throw. By default they are uncaught errors. */
  setUnhandledFailureHandler(handler: (failure: unknown) => void): void {
    settings.onUnhandled = requireFunction(handler, 'Infrastructure.setUnhandledFailureHandler(handler)');
  },

  /**
   * Receives failures that nobody can receive any more. By default a `'late'` one, from cancelled work, is ignored,
   * and a `'clean-up'` one, from a finalizer, goes to `console.error`.
   */
  setDroppedFailureHandler(handler: (failure: unknown, kind: DroppedFailureKind) => void): void {
    settings.onDropped = requireFunction(handler, 'Infrastructure.setDroppedFailureHandler(handler)');
  },

  /** Receives what `log()` sees, in place of `console.log`. */
  setOperatorLogger(logger: OperatorLogger): void {
    settings.logger = requireObserver(logger, 'Infrastructure.setOperatorLogger(logger)');
  },

  /**
   * Tells `observer` what the library does: named runs, retries, timeouts, guards and the bus. It is called synchronously, until the
   * result is cancelled. What it throws harms no chain: it goes to the unhandled-failure handler if one is set, or to `console.error`.
   */
  observe(observer: (event: LibraryEvent) => void): Cancellable {
    const cancel = addObserver(requireFunction(observer, 'Infrastructure.observe(observer)'));
    return { cancel, [Symbol.dispose]: cancel };
  },

  /** Restores every default, and removes every observer. Call it after each test that changed one. */
  reset(): void {
    Object.assign(settings, unset());
    removeObservers();
  },
};
