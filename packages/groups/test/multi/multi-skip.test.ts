import { Multi, Uni } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import type { Operator } from '../support/multi-contract.js';
import { useFakeHost } from '../support/host.js';
import { Probe, probes } from '../support/multi-probe.js';
import { COMPLETED, failed, record, recordOneByOne } from '../support/multi-recorder.js';
import { boom, throwing } from '../support/values.js';

useFakeHost();
const from = Multi.createFrom();
const answer = (yes: boolean) => Uni.createFrom().item(yes);

keepsTheContract('first(0)', (multi) => multi.skip().first(0));
keepsTheContract('first(predicate)', (multi) => multi.skip().first(() => false));
keepsTheContract('last(0)', (multi) => multi.skip().last(0));
keepsTheContract('repetitions()', (multi) => multi.skip().repetitions());
keepsTheContract('where()', (multi) => multi.skip().where(() => false));
keepsTheContract('when()', (multi) => multi.skip().when(() => answer(false)));
keepsTheContract('until()', (multi) => multi.skip().until([0]));

it.each<[string, Operator, number[]]>([
  ['first()', (multi) => multi.skip().first(), [1, 2, 3, 1]],
  ['first(3)', (multi) => multi.skip().first(3), [3, 1]],
  ['first(5)', (multi) => multi.skip().first(5), []],
  ['first(Infinity)', (multi) => multi.skip().first(Infinity), []],
  ['first(predicate)', (multi) => multi.skip().first((item) => item < 2), [2, 3, 1]],
  ['last()', (multi) => multi.skip().last(), [1, 1, 2, 3]],
  ['last(3)', (multi) => multi.skip().last(3), [1, 1]],
  ['last(9)', (multi) => multi.skip().last(9), []],
  ['repetitions()', (multi) => multi.skip().repetitions(), [1, 2, 3, 1]],
  ['repetitions(same)', (multi) => multi.skip().repetitions((a, b) => Math.abs(a - b) < 2), [1, 3, 1]],
  ['where()', (multi) => multi.skip().where((item) => item === 2), [1, 1, 3, 1]],
  ['when()', (multi) => multi.skip().when((item) => answer(item === 2)), [1, 1, 3, 1]],
])('%s gives the same items and the same end under every pattern of demand', (_, skip, items) => {
  const multi = skip(from.items(1, 1, 2, 3, 1));
  expect(recordOneByOne(multi).signals).toEqual([...items, COMPLETED]);
  const sizes = [1, 2, 3, Infinity];
  for (const pattern of sizes.flatMap((a) => sizes.flatMap((b) => sizes.map((c) => [a, b, c, 1])))) {
    const recorder = record(multi, 0);
    let demand = 0;
    for (const n of pattern) {
      demand += n;
      expect(recorder.request(n).signals).toEqual(
        demand < items.length ? items.slice(0, demand) : [...items, COMPLETED],
      );
    }
  }
});

it('first(n) drops 100,000 items on a flat stack, and reads no further than it must', () => {
  const read = jest.fn();
  expect(
    record(
      from
        .range(0, Infinity)
        .invoke((n) => n >= 100_000 && read())
        .skip()
        .first(100_000),
      1,
    ).signals,
  ).toEqual([100_000]);
  expect(read).toHaveBeenCalledTimes(1);
});

it('repetitions() compares as a Set does', () => {
  const multi = from.items(undefined, undefined, null, NaN, NaN, 0, -0).skip().repetitions();
  expect(record(multi).signals).toStrictEqual([undefined, null, NaN, 0, COMPLETED]);
});

it('last() discards the items that it holds at a failure', () => {
  expect(record(from.items(1, 2).onCompletion().failWith(boom).skip().last()).signals).toEqual([1, failed(boom)]);
});

it.each(['first', 'repetitions', 'where', 'when'] as const)(
  '%s() cancels the source and fails when its callback throws',
  (method) => {
    const source = new Probe();
    const recorder = record(source.multi.skip()[method](throwing(boom)));
    source.emit(1, 2);
    expect([recorder.failure, source.cancellations]).toEqual([boom, 1]);
  },
);

it('first(duration) counts from the subscription, and a cancel clears its timer', () => {
  const source = new Probe();
  const multi = source.multi.skip().first('1s');
  record(multi).cancel();
  expect(jest.getTimerCount()).toBe(0);
  const recorder = record(multi, 1);
  jest.advanceTimersByTime(999);
  source.emit(1);
  jest.advanceTimersByTime(1);
  source.emit(2);
  expect(recorder.signals).toEqual([2]);
});

it.each<[string, (source: Probe, other: Probe) => unknown, unknown[], number[]]>([
  ['opens when the other stream emits', (_, other) => other.emit(0), [2], [0, 1]],
  ['opens when the other stream completes', (_, other) => other.complete(), [2], [0, 0]],
  ['fails when the other stream does', (_, other) => other.fail(boom), [failed(boom)], [1, 0]],
  ['cancels the other stream at its own end', (source) => source.complete(), [COMPLETED], [0, 1]],
])('until() %s', (_, act, signals, cancellations) => {
  const [source, other] = probes(2);
  const recorder = record(source.multi.skip().until(other.multi), 1);
  act(source.emit(1), other);
  source.emit(2);
  expect([recorder.signals, [source.cancellations, other.cancellations]]).toEqual([signals, cancellations]);
});

it('repetitions() warns once of a comparator that gives numbers, and still takes them as truth values', () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  const multi = from
    .items(1, 1, 2, 3)
    .skip()
    .repetitions((a, b) => (a - b) as never);
  expect(record(multi).signals).toEqual([1, 1, COMPLETED]);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('compare(a, b) === 0')]]);
});
