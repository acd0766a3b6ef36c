import { Multi } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { useFakeHost } from '../support/host.js';
import { full, LIMIT, refuses } from '../support/multi-limits.js';
import { Probe } from '../support/multi-probe.js';
import { COMPLETED, record, recordOneByOne } from '../support/multi-recorder.js';
import { upTo } from '../support/values.js';

useFakeHost();
const from = Multi.createFrom();
const windows = <T>(multi: Multi<T>) => multi.group().intoMultis();
const asLists = <T>(multi: Multi<Multi<T>>) => multi.concatMap((window) => window.collect().asList());
let source: Probe;
beforeEach(() => void (source = new Probe()));

keepsTheContract(
  'of(size)',
  (multi) =>
    windows(multi)
      .of(2)
      .concatMap((window) => window),
  { readsAhead: true },
);
keepsTheContract(
  'every(period)',
  (multi) =>
    windows(multi)
      .every('1s')
      .flatMap((window) => window),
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
    const multi = asLists(windows(from.range(0, 5)).of(size, step));
    expect(record(multi).signals).toEqual([...expected, COMPLETED]);
    expect(recordOneByOne(multi).signals).toEqual([...expected, COMPLETED]);
  });

  it('lets the open window finish after a cancel of the outer stream, and then cancels the source', () => {
    const recorder = record(asLists(windows(source.multi).of(3, 1).select().first(2)));
    source.emit(...upTo(9));
    expect([recorder.signals, source.cancellations]).toEqual([[[0, 1, 2], [1, 2, 3], COMPLETED], 1]);
  });

  it('skips the rest of a window that was cancelled', () => {
    const firsts = windows(from.range(0, 7))
      .of(3)
      .concatMap((window) => window.toUni());
    expect(record(firsts).signals).toEqual([0, 3, 6, COMPLETED]);
  });

  it('makes 100,000 windows', async () => {
    expect(
      await asLists(windows(from.range(0, 100_000)).of(1))
        .collect()
        .count(),
    ).toBe(100_000);
  });
});

describe('every(period)', () => {
  it('makes a window for each period, also an empty one', () => {
    const recorder = record(asLists(windows(source.multi).every('1s')));
    source.emit(1, 2);
    jest.advanceTimersByTime(2_000);
    source.emit(3).complete();
    expect([recorder.signals, jest.getTimerCount()]).toEqual([[[1, 2], [], [3], COMPLETED], 0]);
  });

  it('keeps no empty windows for a slow subscriber', () => {
    const recorder = record(windows(source.multi).every('1s'), 0);
    jest.advanceTimersByTime(9_000);
    expect(recorder.request(9).signals).toHaveLength(1);
    source.complete();
  });

  it('stops its clock and the source with the last window, after a cancel of the outer stream', () => {
    const recorder = record(asLists(windows(source.multi).every('1s').select().first()));
    source.emit(1);
    jest.advanceTimersByTime(1_000);
    expect([recorder.signals, source.cancellations, jest.getTimerCount()]).toEqual([[[1], COMPLETED], 1, 0]);
  });
});

it.each<[string, (multi: Multi<number>) => Multi<unknown>]>([
  ['group().intoMultis().of()', (multi) => windows(multi).of(1_000)],
  ['group().intoMultis().every()', (multi) => windows(multi).every('1s')],
])('%s fails past 1,048,576 buffered items', (name, cut) => {
  expect(record(cut(from.range(0, LIMIT + 1))).failure).toEqual(full(name, LIMIT, 'Subscribe to every'));
  expect(jest.getTimerCount()).toBe(0);
});

refuses([
  ['of(size, step): size', RangeError, () => windows(source.multi).of(0)],
  ['of(size, step): step', TypeError, () => windows(source.multi).of(1, '1s' as any)],
  ['every(period): period', RangeError, () => windows(source.multi).every(0)],
]);
