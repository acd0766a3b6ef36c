import { Multi } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { useFakeHost } from '../support/host.js';
import { LIMIT, refuses } from '../support/multi-limits.js';
import { Probe } from '../support/multi-probe.js';
import { COMPLETED, failed, record, recordOneByOne } from '../support/multi-recorder.js';
import { boom } from '../support/values.js';
import type { Recorder } from '../support/multi-recorder.js';

useFakeHost();
const from = Multi.createFrom();
const lists = <T>(multi: Multi<T>) => multi.group().intoLists();
let source: Probe;
beforeEach(() => void (source = new Probe()));

keepsTheContract('of(size)', (multi) =>
  lists(multi)
    .of(1)
    .map(([item]) => item),
);
keepsTheContract(
  'of(size, maxWait)',
  (multi) =>
    lists(multi)
      .of(1, '1s')
      .map(([item]) => item),
  { readsAhead: true },
);

describe('of(size, step)', () => {
  it.each([
    [
      3,
      3,
      [
        [0, 1, 2],
        [3, 4],
      ],
    ],
    [3, 2, [[0, 1, 2], [2, 3, 4], [4]]],
    [
      2,
      3,
      [
        [0, 1],
        [3, 4],
      ],
    ],
    [2, Infinity, [[0, 1]]],
    [Infinity, Infinity, [[0, 1, 2, 3, 4]]],
  ])('of(%p, %p) gives %j under any demand', (size, step, expected) => {
    const multi = lists(from.range(0, 5)).of(size, step);
    expect(record(multi).signals).toEqual([...expected, COMPLETED]);
    expect(recordOneByOne(multi).signals).toEqual([...expected, COMPLETED]);
  });

  it.each([
    [3, 3, 9],
    [3, 1, 5],
    [1, 3, 7],
  ])('of(%p, %p) requests %p items for three arrays', (size, step, requested) => {
    record(lists(source.multi).of(size, step), 2).request(1);
    expect(source.requested).toBe(requested);
  });
});

describe('of(size, maxWait)', () => {
  it('emits a full array at once, and another maxWait after its first item', () => {
    const recorder = record(lists(source.multi).of(2, '1s'));
    source.emit(1, 2);
    jest.advanceTimersByTime(5_000);
    source.emit(3);
    jest.advanceTimersByTime(999);
    expect(recorder.signals).toEqual([[1, 2]]);
    jest.advanceTimersByTime(1);
    expect([recorder.signals, jest.getTimerCount()]).toEqual([[[1, 2], [3]], 0]);
  });

  it('holds at most `size` items for a slow subscriber, even one that empties its arrays', () => {
    const { multi } = source;
    const recorder = record(
      lists(multi)
        .of(3, '1s')
        .map((list) => list.splice(0)),
      0,
    );
    source.emit(1);
    jest.advanceTimersByTime(1_000);
    source.emit(2, 3, 4, 5, 6).complete();
    jest.advanceTimersByTime(9_000);
    expect(source.requested).toBe(3);
    expect(recorder.request(9).signals).toEqual([[1], [2, 3], [4, 5, 6], COMPLETED]);
  });
});

describe('every(period)', () => {
  it.each([
    [false, [[1, 2]]],
    [true, [[], [1, 2], []]],
  ])('with emitEmpty %p gives %j', (emitEmpty, expected) => {
    const recorder = record(lists(source.multi).every('1s', emitEmpty));
    jest.advanceTimersByTime(1_500);
    source.emit(1, 2);
    jest.advanceTimersByTime(1_500);
    expect(recorder.cancel().signals).toEqual(expected);
  });

  it('keeps no empty arrays for a slow subscriber', () => {
    const recorder = record(lists(source.multi).every('1s', true), 0);
    jest.advanceTimersByTime(9_000);
    expect(recorder.request(9).cancel().signals).toEqual([]);
  });

  it('closes an array early at 1,048,576 items', () => {
    const lengths = lists(from.range(0, LIMIT + 1))
      .every('1s')
      .map(({ length }) => length);
    expect(record(lengths).signals).toEqual([LIMIT, 1, COMPLETED]);
  });
});

describe.each<[string, (multi: Multi<number>) => Multi<number[]>]>([
  ['of(size)', (multi) => lists(multi).of(5)],
  ['of(size, maxWait)', (multi) => lists(multi).of(5, '1s')],
  ['every(period)', (multi) => lists(multi).every('1s')],
  ['every(period, true)', (multi) => lists(multi).every('1s', true)],
])('%s leaves no timer, and', (_, batch) => {
  it.each<[string, (recorder: Recorder<number[]>) => void, unknown[]]>([
    ['emits the rest at completion', () => source.complete(), [[1], COMPLETED]],
    ['discards the rest at a failure', () => source.fail(boom), [failed(boom)]],
    ['discards the rest at a cancel', (recorder) => recorder.cancel(), []],
  ])('%s', (_, end, signals) => {
    const recorder = record(batch(source.multi));
    source.emit(1);
    end(recorder);
    expect([recorder.signals, jest.getTimerCount()]).toEqual([signals, 0]);
  });
});

refuses([
  ['of(size, step): size', RangeError, () => lists(source.multi).of(0)],
  ['of(size, step): step', RangeError, () => lists(source.multi).of(1, 0.5)],
  ['of(size, maxWait): maxWait', RangeError, () => lists(source.multi).of(1, '0s')],
  ['every(period, emitEmpty): period', RangeError, () => lists(source.multi).every(0)],
  ['every(period, emitEmpty): emitEmpty', TypeError, () => lists(source.multi).every(1, 1 as any)],
]);
