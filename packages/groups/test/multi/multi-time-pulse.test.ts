import { BackPressureFailure, Multi } from 'mutiny-ts';
import { useFakeHost } from '../support/host.js';
import { failed, record } from '../support/multi-recorder.js';

useFakeHost();
const from = Multi.createFrom();

it('ticks at once and then each period, from the first request until a cancel', () => {
  const recorder = record(from.ticks().every('1s'), 0);
  expect(jest.getTimerCount()).toBe(0);
  recorder.request(2).request(9);
  jest.advanceTimersByTime(1_999);
  expect(recorder.signals).toEqual([0, 1]);
  recorder.cancel();
  expect(jest.getTimerCount()).toBe(0);
});

it('counts anew for each subscription, after the delay of startingAfter()', () => {
  const ticks = from.ticks().startingAfter(50).every(10);
  const early = record(ticks);
  jest.advanceTimersByTime(20);
  const late = record(ticks);
  jest.advanceTimersByTime(50);
  expect([early.cancel().signals, late.cancel().signals]).toEqual([[0, 1, 2], [0]]);
});

it('fails at a tick that was not requested, names the remedy, and leaves no timer', () => {
  const recorder = record(from.ticks().every(10), 1);
  jest.advanceTimersByTime(10);
  expect(recorder.signals).toEqual([0, failed(expect.any(BackPressureFailure))]);
  expect(String(recorder.failure)).toMatch(/ticks\(\).*onOverflow\(\)/);
  expect(jest.getTimerCount()).toBe(0);
});

it('takes a request and a cancel from inside a handler', () => {
  const recorder = record(from.ticks().every(10), 1, {
    onItem: (tick, self) => (tick < 2 ? self.request(1) : self.cancel()),
  });
  jest.advanceTimersByTime(100);
  expect([recorder.signals, jest.getTimerCount()]).toEqual([[0, 1, 2], 0]);
});

it.each([
  ['keeps its beat after a late tick', 3, 7],
  ['does not catch up in a burst after a long pause', 95, 10],
  ['waits no longer than a period when the clock is set back', -1_000, 10],
])('%s', (_, now, delay) => {
  const scheduler = { now: jest.fn(() => 0), schedule: jest.fn((_task: () => void) => ({ cancel() {} })) };
  record(from.ticks().onExecutor(scheduler).every(10));
  scheduler.now.mockReturnValue(now);
  scheduler.schedule.mock.calls[0][0]();
  expect(scheduler.schedule).toHaveBeenLastCalledWith(expect.any(Function), delay);
});
