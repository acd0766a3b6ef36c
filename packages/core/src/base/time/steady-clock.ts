import { hasFakeTime } from './event-loop.js';
import type { Scheduler } from './scheduler.js';
import { UserScheduler } from './user-scheduler.js';

/** Two clocks that are read one after the other may differ by this many milliseconds. */
const JITTER = 10;

/**
 * Reads a scheduler's time, for measuring spans. The wall clock may be set back, which would make a span longer. This one
 * then goes on from where it was, by the time that has really passed.
 */
export class SteadyClock {
  private offset = 0;
  private last = -Infinity;
  private lastReal = 0;

  now(scheduler: Scheduler): number {
    const time = scheduler.now();
    if (time === this.last) return time + this.offset;
    // The global one, which fake timers move together with the date.
    const real = globalThis.performance?.now() ?? 0;
    const lost = Math.max(0, Math.floor(real - this.lastReal)) - (time - this.last);
    // A clock that only fell behind was set back too, unless it is a test's, which may run as slowly as it likes.
    const fellBehind = lost > JITTER && !(scheduler instanceof UserScheduler) && !hasFakeTime();
    if (time < this.last || fellBehind) this.offset += lost;
    this.last = time;
    this.lastReal = real;
    return time + this.offset;
  }
}
