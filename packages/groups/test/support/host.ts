import { Infrastructure } from 'mutiny-ts';
import type { Scheduler } from 'mutiny-ts';

const { setImmediate: realImmediate } = globalThis;

/** Lets every promise that can settle do so. The fake clock stands still. */
export function turn(): Promise<void> {
  return new Promise((resolve) => realImmediate(resolve));
}

/** Like `turn`, and also runs the timers that are due now. */
export const settle = () => jest.advanceTimersByTimeAsync(0);

/**
 * Gives each test a fake clock that starts at 0, and records the failures that reach no subscriber.
 * A test fails if it leaves a timer, or an unhandled failure that it has not taken out of the list.
 */
export function useFakeHost() {
  const host = { unhandled: [] as unknown[], dropped: [] as [unknown, string][] };
  beforeEach(() => {
    jest.useFakeTimers({ now: 0, doNotFake: ['nextTick', 'queueMicrotask'] });
    host.unhandled = [];
    host.dropped = [];
    Infrastructure.setUnhandledFailureHandler((failure) => host.unhandled.push(failure));
    Infrastructure.setDroppedFailureHandler((failure, kind) => host.dropped.push([failure, kind]));
  });
  afterEach(() => {
    const timers = jest.getTimerCount();
    jest.useRealTimers();
    jest.restoreAllMocks();
    Infrastructure.reset();
    expect({ timers, unhandled: host.unhandled }).toEqual({ timers: 0, unhandled: [] });
  });
  return host;
}

/** Runs a task only when the test says so, whatever its delay. */
export class ManualScheduler implements Scheduler {
  private readonly tasks = new Set<{ task: () => void; delay: number }>();
  time = 0;

  get delays(): number[] {
    return [...this.tasks].map(({ delay }) => delay);
  }

  now(): number {
    return this.time;
  }

  schedule(task: () => void, delay = 0) {
    const entry = { task, delay };
    this.tasks.add(entry);
    return { cancel: () => void this.tasks.delete(entry) };
  }

  runNext(): void {
    const [entry] = this.tasks;
    this.tasks.delete(entry);
    this.time += entry.delay;
    entry.task();
  }
}
