import { settings } from '../settings.js';
import { hasFakeTime, onNextTurn, realTime } from './event-loop.js';
import { timeOf } from './scheduler.js';
import type { Scheduler } from './scheduler.js';

/** How long work may go on without giving the event loop a turn, in milliseconds. */
const SLICE = 10;
/** Reading the clocks costs as much as a whole promise, so quick work is checked only this rarely. */
const MOST_UNCHECKED = 64;
const FIRST_UNCHECKED = 4;

const WALL_CLOCK = { now: (): number => Date.now() };

interface Slice {
  readonly scheduler: Pick<Scheduler, 'now'>;
  readonly start: number;
  readonly realStart: number;
  /** Resolves at the event loop's next turn, which ends the slice. */
  readonly turn: Promise<void>;
}

/**
 * Promises that are always ready never let a timer or I/O run, so no timeout could stop them. Whoever goes on after a
 * promise therefore asks here first. The time must have passed on the scheduler's clock and on the real one: then neither a
 * slow test on virtual time, nor a jump of fake timers, causes a pause.
 */
class TimeSlice {
  /** Once one promise's result has paused, all later ones do too, so that they keep their order. */
  isPausing = false;
  private slice: Slice | undefined = undefined;
  private stride = FIRST_UNCHECKED;
  private unchecked = FIRST_UNCHECKED;
  private lastCheck = 0;

  /** What to wait for if `isOver`. */
  get turn(): Promise<void> {
    return this.slice!.turn;
  }

  isOver(): boolean {
    return --this.unchecked <= 0 && this.check();
  }

  afterTurn<This, Args extends unknown[]>(task: (this: This, ...args: Args) => void, self: This, ...args: Args): void {
    void this.turn.then(() => task.apply(self, args));
  }

  private check(): boolean {
    if (this.isPausing) return true;
    const now = realTime();
    const slice = (this.slice ??= this.begin(now));
    this.stride = now - this.lastCheck < 1 ? Math.min(2 * this.stride, MOST_UNCHECKED) : 1;
    this.lastCheck = now;
    this.isPausing = now - slice.realStart >= SLICE && hasPassedOnScheduler(slice, now - slice.realStart);
    this.unchecked = this.isPausing ? 0 : this.stride;
    return this.isPausing;
  }

  private begin(realStart: number): Slice {
    const scheduler = settings.scheduler ?? WALL_CLOCK;
    const turn = new Promise<void>((resolve) => onNextTurn(() => (this.end(), resolve())));
    return { scheduler, start: timeOf(scheduler), realStart, turn };
  }

  private end(): void {
    this.slice = undefined;
    this.isPausing = false;
    this.unchecked = this.stride = FIRST_UNCHECKED;
  }
}

function hasPassedOnScheduler({ scheduler, start }: Slice, reallyPassed: number): boolean {
  if (hasFakeTime()) return false;
  const passed = timeOf(scheduler) - start;
  // The wall clock may have been set back. Any other clock that outruns the real one is a test's.
  return scheduler === WALL_CLOCK ? Math.abs(passed) >= SLICE : passed >= SLICE && passed <= reallyPassed + SLICE;
}

export const timeSlice = new TimeSlice();
