import { Multi } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import type { Operator } from '../support/multi-contract.js';
import { useFakeHost } from '../support/multi-host.js';
import { Probe } from '../support/multi-probe.js';
import { COMPLETED, failed, record } from '../support/multi-recorder.js';
import { boom, throwing } from '../support/multi-values.js';

useFakeHost();
const from = Multi.createFrom();
const isEven = (item: number) => item % 2 === 0;

keepsTheContract('first(n)', (multi) => multi.select().first(1e6));
keepsTheContract('first(Infinity)', (multi) => multi.select().first(Infinity));
keepsTheContract('first(predicate)', (multi) => multi.select().first(() => true));
keepsTheContract('first(duration)', (multi) => multi.select().first('1s'));
keepsTheContract('where()', (multi) => multi.select().where(() => true));
keepsTheContract('filter()', (multi) => multi.filter(() => true));

it.each<[string, Operator, number[], number]>([
  ['first()', (multi) => multi.select().first(), [0], 1],
  ['first(2)', (multi) => multi.select().first(2), [0, 1], 2],
  ['first(predicate)', (multi) => multi.select().first((item) => item < 2), [0, 1], 10],
  ['where(predicate, limit)', (multi) => multi.select().where(isEven, 2), [0, 2], 3],
])(
  '%s cancels the source once it has its items, and asks for no more than it may need',
  (_, select, items, requested) => {
    const source = new Probe();
    const recorder = record(select(source.multi), 10);
    source.emit(0, 1, 2, 3, 4);
    expect(recorder.signals).toEqual([...items, COMPLETED]);
    expect([source.requested, source.cancellations]).toEqual([requested, 1]);
  },
);

it('first(0) completes without demand, and leaves no source running', () => {
  const source = new Probe();
  expect(record(source.multi.select().first(0), 0).signals).toEqual([COMPLETED]);
  expect(source.cancellations).toBe(source.subscriptions);
});

it('first(n) caps the sum of many requests', () => {
  const source = new Probe();
  record(source.multi.select().first(3), 2).request(2).request(Infinity);
  expect(source.requested).toBe(3);
});

it('first(duration) counts from the subscription, and then cancels the source, without demand', () => {
  const source = new Probe();
  const multi = source.multi.select().first('1s');
  jest.advanceTimersByTime(5_000);
  const recorder = record(multi, 1);
  jest.advanceTimersByTime(999);
  source.emit(1);
  expect(recorder.signals).toEqual([1]);
  jest.advanceTimersByTime(1);
  expect([recorder.signals, source.cancellations]).toEqual([[1, COMPLETED], 1]);
});

it('where() asks for another item in place of each that it drops', () => {
  const source = new Probe();
  const recorder = record(source.multi.select().where(isEven), 2);
  source.emit(1, 2, 3, 4, 5, 6);
  expect([recorder.signals, source.requested]).toEqual([[2, 4], 4]);
});

it('filter() drops 100,000 items in a row on a flat stack', () => {
  expect(
    record(
      from.range(0, 100_001).filter((item) => item === 100_000),
      1,
    ).signals,
  ).toEqual([100_000, COMPLETED]);
});

describe.each<[string, (multi: Multi<number>, predicate: () => boolean) => Multi<number>]>([
  ['first()', (multi, predicate) => multi.select().first(predicate)],
  ['where()', (multi, predicate) => multi.select().where(predicate)],
  ['filter()', (multi, predicate) => multi.filter(predicate)],
])('the predicate of %s', (_, select) => {
  it('cancels the source and fails the stream when it throws', () => {
    const source = new Probe();
    const recorder = record(select(source.multi, throwing(boom)));
    source.emit(1, 2);
    expect([recorder.signals, source.cancellations]).toEqual([[failed(boom)], 1]);
  });

  it.each([true, false])('may cancel the subscription and return %p', (answer) => {
    const recorder = record(
      select(from.items(1, 2), () => (recorder.cancel(), answer)),
      0,
    );
    expect(recorder.request(5).signals).toEqual([]);
  });
});
