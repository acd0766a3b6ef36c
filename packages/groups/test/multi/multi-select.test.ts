import { BackPressureFailure, Infrastructure, Multi, Uni } from 'mutiny-ts';
import type { Scope } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import type { Operator } from '../support/multi-contract.js';
import { settle, useFakeHost } from '../support/host.js';
import { Probe, probes } from '../support/multi-probe.js';
import { COMPLETED, failed, record } from '../support/multi-recorder.js';
import { boom, never, throwing } from '../support/values.js';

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

const answer = (yes: boolean) => Uni.createFrom().item(yes);

keepsTheContract('when()', (multi) => multi.select().when(() => answer(true)));
keepsTheContract('distinct()', (multi) => multi.select().distinct());
keepsTheContract('until()', (multi) => multi.select().until(from.nothing()));
keepsTheContract('throttled(0)', (multi) => multi.select().throttled(0), { readsAhead: true });

describe('last()', () => {
  it.each([
    [undefined, [null]],
    [0, []],
    [2, [1, null]],
    [Infinity, [0, 1, null]],
  ])('with %p emits the last items as they are requested', (n, items) => {
    const recorder = record(from.items(0, 1, null).select().last(n), 0);
    items.forEach(() => recorder.request(1));
    expect(recorder.signals).toEqual([...items, COMPLETED]);
  });

  it('reads at full speed, discards its items at a failure, and passes a cancel on', () => {
    const source = new Probe();
    const recorder = record(source.multi.select().last(), 0);
    source.emit(1).fail(boom);
    expect([recorder.signals, source.requested]).toEqual([[failed(boom)], Infinity]);
    record(source.multi.select().last()).cancel();
    expect(source.cancellations).toBe(1);
  });
});

describe('when()', () => {
  it('asks about one item at a time, and about no more than demand needs', async () => {
    const predicate = jest.fn(async (item: number) => isEven(item));
    const recorder = record(from.range(0, 9).select().when(predicate), 2);
    expect(predicate).toHaveBeenCalledTimes(1);
    await settle();
    expect([recorder.signals, predicate.mock.calls.length]).toEqual([[0, 2], 3]);
  });

  it('fails when the predicate does, and aborts its signal on cancel', async () => {
    await expect(
      from
        .item(1)
        .select()
        .when(() => Promise.reject(boom))
        .toUni()
        .toPromise(),
    ).rejects.toBe(boom);
    let scope!: Scope;
    record(
      from
        .item(1)
        .select()
        .when((_, given) => ((scope = given), never<boolean>())),
    ).cancel();
    expect(scope.signal.aborted).toBe(true);
  });
});

describe('distinct()', () => {
  it('keeps the first item of each key, compared as in a Set', () => {
    expect(record(from.items(NaN, 0, NaN, -0, 1).select().distinct(), 3).signals).toEqual([NaN, 0, 1, COMPLETED]);
    expect(record(from.range(1, 9).select().distinct(isEven)).signals).toEqual([1, 2, COMPLETED]);
    expect(record(from.item(1).select().distinct(throwing(boom))).signals).toEqual([failed(boom)]);
  });

  it('cancels the source and fails at the first key past its limit', () => {
    const source = new Probe();
    const recorder = record(source.multi.select().distinct(undefined, 2));
    source.emit(1, 2, 1, 3);
    expect([recorder.signals, source.cancellations]).toEqual([[1, 2, failed(expect.any(BackPressureFailure))], 1]);
  });

  it('remembers 1,048,576 keys by default', () => {
    const { failure } = record(from.range(0, Infinity).select().distinct().onItem().ignore());
    expect(String(failure)).toMatch(/distinct\(\).*1048576 items. Raise its limit/);
  });
});

describe('until()', () => {
  it.each<[string, (source: Probe, other: Probe) => unknown, unknown, number[]]>([
    ['the other stream emits', (_, other) => other.emit(0), COMPLETED, [1, 1]],
    ['the other stream completes', (_, other) => other.complete(), COMPLETED, [1, 0]],
    ['the other stream fails', (_, other) => other.fail(boom), failed(boom), [1, 0]],
    ['the source completes', (source) => source.complete(), COMPLETED, [0, 1]],
  ])('ends, and cancels what still runs, when %s, even inside a handler', (_, act, end, cancellations) => {
    const [source, other] = probes(2);
    const recorder = record(source.multi.select().until(other.multi), 1, { onItem: () => act(source, other) });
    source.emit(1);
    expect([recorder.signals, [source.cancellations, other.cancellations]]).toEqual([[1, end], cancellations]);
  });

  it('never starts the source if the other stream answers at once', () => {
    const source = new Probe();
    expect([record(source.multi.select().until([0]), 0).signals, source.subscriptions]).toEqual([[COMPLETED], 0]);
  });
});

describe.each([
  ['debounced', [15, 32, 50], []],
  ['throttled', [1, 15, 32, 50], [9]],
  ['sampled', [8, 15, 32, 50], []],
] as const)('%s()', (method, kept, passed) => {
  const select = (multi: Multi<number>) => multi.select()[method](10);

  it('chooses by time at full speed, and its items wait for demand', () => {
    const source = new Probe();
    const recorder = record(select(source.multi), 0);
    for (let now = 0; now < 50; jest.advanceTimersByTime(1), now++) if ([1, 8, 15, 32].includes(now)) source.emit(now);
    source.emit(50).complete();
    expect([recorder.signals, source.requested, jest.getTimerCount()]).toEqual([[], Infinity, 0]);
    expect(recorder.request(kept.length).signals).toEqual([...kept, COMPLETED]);
  });

  it('keeps a null item, and emits nothing for a quiet period', () => {
    const source = new Probe<any>();
    const recorder = record(select(source.multi));
    source.emit(undefined);
    jest.advanceTimersByTime(100);
    source.complete();
    expect(recorder.signals).toStrictEqual([undefined, COMPLETED]);
  });

  it('discards what it holds at a failure or a cancel, and leaves no timer', () => {
    const source = new Probe();
    const failing = record(select(source.multi));
    source.emit(9).fail(boom);
    const cancelled = record(select(source.multi));
    source.emit(9);
    expect([failing.signals, cancelled.cancel().signals]).toEqual([[...passed, failed(boom)], passed]);
    expect([source.cancellations, jest.getTimerCount()]).toEqual([1, 0]);
  });

  it('takes a completion from inside a handler', () => {
    const source = new Probe();
    const recorder = record(select(source.multi), Infinity, { onItem: () => source.complete() });
    source.emit(1);
    jest.advanceTimersByTime(10);
    expect([recorder.signals, jest.getTimerCount()]).toEqual([[1, COMPLETED], 0]);
  });

  it('fails once more than 1,048,576 items wait', () => {
    // A million turns of Jest's clock would take too long.
    let [now, due] = [0, () => {}];
    Infrastructure.setDefaultScheduler({ now: () => now, schedule: (task) => ((due = task), { cancel() {} }) });
    const source = new Probe();
    const recorder = record(select(source.multi), 0);
    for (; recorder.signals.length === 0; now += 10) (source.emit(1), due());
    expect([now / 10, source.cancellations]).toEqual([2 ** 20 + 1, 1]);
    expect(String(recorder.failure)).toMatch(new RegExp(`BackPressureFailure.*${method}.*onOverflow`));
  });
});

it('throttled() stays open when the clock is set back', () => {
  const source = new Probe();
  const recorder = record(source.multi.select().throttled('1s'));
  source.emit(1);
  jest.setSystemTime(Date.now() - 3_600_000);
  source.emit(2, 3);
  expect(recorder.signals).toEqual([1, 2]);
});
