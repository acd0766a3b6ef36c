import type { Scheduler } from './scheduler.js';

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
    if (time < this.last) this.offset += this.last - time + Math.max(0, Math.floor(real - this.lastReal));
    this.last = time;
    this.lastReal = real;
    return time + this.offset;
  }
}
