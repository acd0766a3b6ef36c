import { Schedulers } from 'mutiny-ts';

beforeEach(() => jest.useFakeTimers({ now: 0 }));
afterEach(() => jest.useRealTimers());

describe.each(Object.entries(Schedulers))('%s', (_, scheduler) => {
  it("reads the host's clock", () => {
    jest.setSystemTime(1_234);
    expect(scheduler.now()).toBe(1_234);
  });

  it('runs a task with no delay once, and not on the spot', () => {
    const task = jest.fn();
    scheduler.schedule(task);
    expect(task).not.toHaveBeenCalled();
    jest.runAllTimers();
    expect(task.mock.calls).toEqual([[]]);
  });

  it.each([100, 2 ** 31 - 1, 2 ** 31, 2 ** 33])('waits out a delay of %i', (delay) => {
    const times: number[] = [];
    scheduler.schedule(() => times.push(Date.now()), delay);
    jest.runAllTimers();
    expect(times).toEqual([delay]);
  });

  it.each([0, 100, 2 ** 33])('does not run a cancelled task with a delay of %i', (delay) => {
    const task = jest.fn();
    scheduler.schedule(task, delay).cancel();
    jest.runAllTimers();
    expect([task.mock.calls, Date.now()]).toEqual([[], 0]);
  });

  it('sets no timer for an endless delay', () => {
    const scheduled = scheduler.schedule(() => {}, Infinity);
    expect(jest.getTimerCount()).toBe(0);
    expect(() => scheduled.cancel()).not.toThrow();
  });
});

it('a microtask runs before a timer that was set earlier', () => {
  const order: string[] = [];
  Schedulers.timer.schedule(() => order.push('timer'));
  Schedulers.microtask.schedule(() => order.push('microtask'));
  jest.runAllTimers();
  expect(order).toEqual(['microtask', 'timer']);
});

it('macrotask falls back on a timer in a host with no setImmediate', () => {
  const task = jest.fn();
  const { setImmediate } = globalThis;
  Object.assign(globalThis, { setImmediate: undefined });
  try {
    Schedulers.macrotask.schedule(task);
  } finally {
    Object.assign(globalThis, { setImmediate });
  }
  jest.runAllTimers();
  expect(task).toHaveBeenCalledTimes(1);
});
