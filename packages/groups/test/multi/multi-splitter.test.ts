import { Multi } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { useFakeHost } from '../support/host.js';
import { counted, refuses } from '../support/multi-limits.js';
import { Probe } from '../support/multi-probe.js';
import { COMPLETED, failed, record } from '../support/multi-recorder.js';
import { boom, throwing, upTo } from '../support/values.js';
import type { Recorder } from '../support/multi-recorder.js';

const host = useFakeHost();
const from = Multi.createFrom();
const byParity = (multi: Multi<number>) => multi.split([0, 1], (n) => (n % 2 ? 1 : 0));
let source: Probe;
beforeEach(() => void (source = new Probe()));

keepsTheContract('a split', (multi) => multi.withContext((own) => own.split([null], () => null).get(null)));

it('reads only while every branch has a subscriber with demand', () => {
  const numbers = counted();
  const split = byParity(numbers.multi);
  const even = record(split.get(0));
  expect(numbers.read).toBe(0);
  const odd = record(split.get(1), 2);
  expect([even.signals, odd.signals, numbers.read]).toEqual([[0, 2], [1, 3], 4]);
});

it('buffers nothing for the branch that subscribes last', () => {
  const split = byParity(from.range(0, 6));
  const seen: number[] = [];
  for (const key of [0, 1] as const)
    split
      .get(key)
      .subscribe()
      .with((item) => seen.push(item));
  expect(seen).toEqual(upTo(6));
});

it('keeps an item whose subscriber has left for the one that replaces it', () => {
  const split = byParity(source.multi);
  const even = record(split.get(0));
  record(split.get(1)).cancel();
  source.emit(1, 2).complete();
  expect(even.signals).toEqual([]);
  expect([record(split.get(1)).signals, even.signals]).toEqual([
    [1, COMPLETED],
    [2, COMPLETED],
  ]);
});

it('starts afresh after the last cancel, even one from inside keyOf', () => {
  const branches: Recorder<number>[] = [];
  const split = source.multi.split(
    [0, 1],
    (n) => (branches.splice(0).forEach((branch) => branch.cancel()), n as 0 | 1),
  );
  branches.push(record(split.get(0)), record(split.get(1)));
  source.emit(0);
  const [zero, one] = [record(split.get(0)), record(split.get(1))];
  source.emit(1);
  expect([zero.signals, one.signals, source.subscriptions, source.cancellations]).toEqual([[], [1], 2, 1]);
});

it.each<[string, () => any, unknown]>([
  ['throws', throwing(boom), boom],
  [
    'gives another key',
    () => 'c',
    expect.objectContaining({ name: 'RangeError', message: expect.stringMatching(/split.*'c'/) }),
  ],
])('cancels the source and fails every branch, later ones too, if keyOf %s', (_, keyOf, failure) => {
  const split = source.multi.split(['a', 'b'], keyOf);
  const branches = [record(split.get('a')), record(split.get('b'))];
  source.emit(1);
  expect([...branches, record(split.get('a'))].map(({ signals }) => signals)).toEqual(Array(3).fill([failed(failure)]));
  expect([source.cancellations, host.dropped]).toEqual([1, []]);
});

it('refuses a second subscriber of a branch', () => {
  const even = byParity(source.multi).get(0);
  record(even);
  expect(record(even).failure).toMatchObject({ name: 'IllegalStateException' });
});

it('deals 50,000 items to as many branches', () => {
  const split = from.range(0, 50_000).split(upTo(50_000), (n) => n);
  const branches = upTo(50_000).map((key) => record(split.get(key)));
  expect(branches.every(({ signals }, key) => signals[0] === key && signals[1] === COMPLETED)).toBe(true);
});

refuses([
  ['split(keys, keyOf): keys', TypeError, () => source.multi.split<number>([], Number)],
  ['split(keys, keyOf): keyOf', TypeError, () => source.multi.split([1], null as any)],
  ['get(key): key', RangeError, () => byParity(source.multi).get(2 as any)],
]);
