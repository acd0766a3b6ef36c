import { hasFakeTime, onNextTurn, realTime } from './event-loop.js';
import { timeOf } from './scheduler.js';
import type { ScheduledTask, Scheduler } from './scheduler.js';
import { timeSlice } from './time-slice.js';

/** The host's timers are up to a millisecond late as a matter of course. */
const USUAL_LATENESS = 1;

/**
 * The timer of a timeout. After a blocked event loop, the host runs timers before it reads the answers that came meanwhile.
 * So a timer that is late, on the scheduler's clock and on the real one, first lets I/O have one turn.
 */
export class Deadline implements ScheduledTask {
  private readonly start: number;
  private readonly realStart = realTime();
  private readonly timer: ScheduledTask;
  private isCancelled = false;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly millis: number,
    private readonly expire: () => void,
  ) {
    this.start = timeOf(scheduler);
    this.timer = scheduler.schedule(() => this.onTimer(), millis);
  }

  cancel(): void {
    this.isCancelled = true;
    this.timer.cancel();
  }

  private onTimer(): void {
    // Work that has paused for a turn may hold the answer too.
    if (!(this.isLate() || timeSlice.isPausing) || hasFakeTime()) return this.expire();
    onNextTurn(() => this.isCancelled || this.expire());
  }

  private isLate(): boolean {
    const limit = this.millis + USUAL_LATENESS;
    return realTime() - this.realStart > limit && timeOf(this.scheduler) - this.start > limit;
  }
}
