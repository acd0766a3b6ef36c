import { Multi } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { useFakeHost } from '../support/host.js';
import { counted, refuses } from '../support/multi-limits.js';
import { Probe } from '../support/multi-probe.js';
import { COMPLETED, failed, record } from '../support/multi-recorder.js';
import { boom, upTo } from '../support/values.js';
import type { Recorder } from '../support/multi-recorder.js';

const host = useFakeHost();
const from = Multi.createFrom();
const leaving = <T>(multi: Multi<T>, delay = 0) =>
  multi.broadcast().withCancellationAfterLastSubscriberDeparture(delay).toAllSubscribers();
let source: Probe;
beforeEach(() => void (source = new Probe()));

keepsTheContract('a broadcast', (multi) => multi.withContext((own) => leaving(own)), { readsAhead: true });

it('shares one run, and gives each subscriber the items from its subscription on', () => {
  const shared = source.multi.broadcast().toAllSubscribers();
  let late!: Recorder<number>;
  const early = record(shared, Infinity, { onItem: (item) => item === 1 && (late = record(shared)) });
  source.emit(1, 2).complete();
  expect([early.signals, late.signals, source.subscriptions]).toEqual([[1, 2, COMPLETED], [2, COMPLETED], 1]);
});

it('toAtLeast(n) starts once n are subscribed at the same time', () => {
  const shared = from.items(1, 2).broadcast().toAtLeast(2);
  record(shared).cancel();
  const first = record(shared);
  expect(first.signals).toEqual([]);
  expect([record(shared).signals, first.signals]).toEqual(Array(2).fill([1, 2, COMPLETED]));
});

it('goes at the pace of the slowest, 128 items ahead, until that one leaves', () => {
  const numbers = counted();
  const shared = numbers.multi.broadcast().toAtLeast(2);
  const [slow, fast] = [record(shared, 2), record(shared)];
  expect([slow.signals, fast.signals, numbers.read]).toEqual([[0, 1], [0, 1], 128]);
  slow.cancel();
  expect(fast.signals).toHaveLength(10_001);
});

it('does not pour the source into a subscriber that is still in onSubscribe', () => {
  const numbers = counted();
  const shared = leaving(numbers.multi);
  const slow = record(shared, 0);
  record(shared, Infinity, { onSubscribe: () => slow.cancel(), onItem: (_, recorder) => recorder.cancel() });
  expect(numbers.read).toBe(128);
});

it.each([boom, null])('delivers its items before the failure %p, which late subscribers get too', (failure) => {
  const shared = source.multi.broadcast().toAllSubscribers();
  const recorder = record(shared, 0);
  source.emit(1).fail(failure);
  expect(recorder.request(1).signals).toEqual([1, failed(failure)]);
  expect(record(shared, 0).signals).toEqual([failed(failure)]);
});

it('runs on with no subscriber, and loses those items', () => {
  const shared = source.multi.broadcast().toAllSubscribers();
  record(shared).cancel();
  source.emit(...upTo(500));
  jest.runAllTimers();
  const late = record(shared);
  source.emit(-1);
  expect([late.signals, source.cancellations]).toEqual([[-1], 0]);
});

it('serves 100,000 subscribers that request one by one', () => {
  const shared = from.items(1, 2).broadcast().toAtLeast(100_000);
  const all = upTo(100_000).map(() => record(shared, 1));
  all.forEach((recorder) => recorder.request(1));
  expect(all.every(({ signals }) => signals.length === 3 && signals[2] === COMPLETED)).toBe(true);
});

describe('withCancellationAfterLastSubscriberDeparture(delay)', () => {
  it('keeps the run for one who comes within the delay, and starts a new one after it', () => {
    const shared = leaving(source.multi, 1_000);
    record(shared).cancel();
    jest.advanceTimersByTime(999);
    record(shared).cancel();
    jest.advanceTimersByTime(999);
    expect([source.subscriptions, source.cancellations]).toEqual([1, 0]);
    jest.advanceTimersByTime(1);
    record(shared);
    expect([source.subscriptions, source.cancellations]).toEqual([2, 1]);
  });

  it('starts a new run for a retry', () => {
    const recorder = record(leaving(source.multi).onFailure().retry().atMost(1));
    source.emit(1).fail(boom);
    source.emit(2).complete();
    expect(recorder.signals).toEqual([1, 2, COMPLETED]);
  });

  it('reports a failure that comes during the delay, and leaves no timer', () => {
    record(leaving(source.multi, 1_000)).cancel();
    source.emit(1).fail(boom);
    expect([host.dropped, jest.getTimerCount()]).toEqual([[[boom, 'late']], 0]);
  });
});

refuses([
  ['toAtLeast(n): n', RangeError, () => source.multi.broadcast().toAtLeast(0)],
  ['Departure(delay): delay', RangeError, () => leaving(source.multi, -1)],
]);
