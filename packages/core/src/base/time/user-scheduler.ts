import { captureAsyncContext } from '../async-context.js';
import { cleanUp } from '../errors/report.js';
import type { ScheduledTask, Scheduler } from './scheduler.js';

/**
 * Makes a scheduler of the user's behave as the host's timers do. Each task runs at most once, not after a cancel, and in the
 * async context that scheduled it, even if the scheduler runs many in one batch. A cancel never throws.
 */
export class UserScheduler implements Scheduler {
  constructor(private readonly given: Scheduler) {}

  now(): number {
    return this.given.now();
  }

  schedule(task: () => void, delay?: number): ScheduledTask {
    const asyncContext = captureAsyncContext();
    let isWanted = true;
    const scheduled = this.given.schedule(() => {
      if (!isWanted) return;
      isWanted = false;
      asyncContext.runInAsyncScope(task, undefined);
    }, delay);
    return {
      cancel() {
        isWanted = false;
        void cleanUp(() => scheduled.cancel());
      },
    };
  }
}
