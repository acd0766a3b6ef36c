import type { ScheduledTask, Scheduler } from '../../base/time/scheduler.js';
import { orDefault } from '../../base/time/schedulers.js';
import { NO_SUBSCRIPTION } from '../protocol.js';
import type { Outlet } from './outlet.js';

/** A scheduler as the links of a Multi use it. It may be the user's, so what it throws fails the stream. */
export class LinkScheduler implements Scheduler {
  private readonly scheduler: Scheduler;

  constructor(
    private readonly outlet: Pick<Outlet<unknown>, 'closed' | 'abort'>,
    given?: Scheduler,
  ) {
    this.scheduler = orDefault(given);
  }

  now(): number {
    try {
      return this.scheduler.now();
    } catch (thrown) {
      this.outlet.abort(thrown);
      return 0;
    }
  }

  schedule(task: () => void, delay: number): ScheduledTask {
    try {
      if (!this.outlet.closed) return this.scheduler.schedule(task, delay);
    } catch (thrown) {
      this.outlet.abort(thrown);
    }
    return NO_SUBSCRIPTION;
  }
}
