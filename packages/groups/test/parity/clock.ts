const HORIZON_MS = 10_000;
const LONGEST_HOST_DELAY_MS = 2 ** 31 - 1;
const { setTimeout, setInterval, setImmediate, clearTimeout, clearInterval, clearImmediate } = globalThis;
const realTimers = { setTimeout, setInterval, setImmediate, clearTimeout, clearInterval, clearImmediate };
const realDateNow = Date.now;

type Work = (...args: unknown[]) => void;

interface Timer {
  readonly work: Work;
  readonly period: number;
  at: number;
  ref(): Timer;
  unref(): Timer;
}

/** Resolves once every pending promise callback has run, whether or not a clock is installed. */
export const settleMicrotasks = () => new Promise((resolve) => realTimers.setImmediate(resolve));

/** A fake host clock. It replaces the global timers, so the library needs no test hook. */
export class Clock {
  now = 0;
  private readonly timers = new Set<Timer>();

  add(work: Work, delay = 0, period = 0): Timer {
    const timer: Timer = { work, period, at: this.now + Math.max(0, delay), ref: () => timer, unref: () => timer };
    this.timers.add(timer);
    return timer;
  }

  remove(timer: Timer): void {
    this.timers.delete(timer);
  }

  /** Runs the earliest timer, and of equals the oldest. False when none is due before the horizon. */
  step(): boolean {
    let next: Timer | undefined;
    for (const timer of this.timers) if (!next || timer.at < next.at) next = timer;
    if (!next || next.at > HORIZON_MS) return false;
    this.now = next.at;
    if (next.period) next.at += next.period;
    else this.remove(next);
    next.work();
    return true;
  }

  install(): this {
    const clear = (timer: Timer) => this.remove(timer);
    Object.assign(globalThis, {
      // Like a real host, it fires at once when the delay overflows 32 bits.
      setTimeout: (work: Work, delay = 0, ...args: unknown[]) =>
        this.add(() => work(...args), delay > LONGEST_HOST_DELAY_MS ? 1 : delay),
      setInterval: (work: Work, period: number, ...args: unknown[]) => this.add(() => work(...args), period, period),
      setImmediate: (work: Work, ...args: unknown[]) => this.add(() => work(...args)),
      clearTimeout: clear,
      clearInterval: clear,
      clearImmediate: clear,
    });
    Date.now = performance.now = () => this.now;
    return this;
  }

  uninstall(): void {
    Object.assign(globalThis, realTimers);
    Date.now = realDateNow;
    Reflect.deleteProperty(performance, 'now');
  }
}
