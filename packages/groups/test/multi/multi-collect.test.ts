import { IllegalStateException, Multi } from 'mutiny-ts';
import type { Uni } from 'mutiny-ts';
import { useFakeHost } from '../support/host.js';
import { Probe } from '../support/multi-probe.js';
import { boom, FALSY, throwing } from '../support/values.js';

useFakeHost();
const from = Multi.createFrom();
const add = (sum: number, item: number) => sum + item;
const parity = (item: number) => item % 2;
const kind = (item: number) => (item % 2 ? 'odd' : 'even');
const mapOf = (entries: object) => new Map(Object.entries(entries));
const supplier = (): number[] => [];
const accumulator = (list: number[], item: number) => list.push(item);

describe.each<[string, (multi: Multi<number>) => Uni<unknown>, unknown, unknown]>([
  ['asList()', (multi) => multi.collect().asList(), [0, 1, 2], []],
  ['reduce(reducer)', (multi) => multi.collect().reduce(add), 3, null],
  ['reduce(seed, reducer)', (multi) => multi.collect().reduce(10, add), 13, 10],
  [
    'reduce(supplier, reducer)',
    (multi) =>
      multi.collect().reduce(
        (): number[] => [],
        (list, item) => (list.unshift(item), list),
      ),
    [2, 1, 0],
    [],
  ],
  ['last()', (multi) => multi.collect().last(), 2, null],
  ['count()', (multi) => multi.collect().count(), 3, 0],
  ['asSet()', (multi) => multi.map(parity).collect().asSet(), new Set([0, 1]), new Set()],
  ['asMap(keyOf)', (multi) => multi.collect().asMap(String), mapOf({ 0: 0, 1: 1, 2: 2 }), new Map()],
  [
    'asMap(keyOf, valueOf, merge)',
    (multi) => multi.collect().asMap(kind, String, (a, b) => a + b),
    mapOf({ even: '02', odd: '1' }),
    new Map(),
  ],
  ['asMultiMap(keyOf)', (multi) => multi.collect().asMultiMap(kind), mapOf({ even: [0, 2], odd: [1] }), new Map()],
  [
    'asMultiMap(keyOf, valueOf)',
    (multi) => multi.collect().asMultiMap(kind, parity),
    mapOf({ even: [0, 0], odd: [1] }),
    new Map(),
  ],
  ['in()', (multi) => multi.collect().in(supplier, accumulator), [0, 1, 2], []],
  ['with() and no finisher', (multi) => multi.collect().with({ supplier, accumulator }), [0, 1, 2], []],
  ['with()', (multi) => multi.collect().with({ supplier, accumulator, finisher: String }), '0,1,2', ''],
  [
    'where()',
    (multi) =>
      multi
        .collect()
        .where((item) => item > 0)
        .asList(),
    [1, 2],
    [],
  ],
])('%s', (_, collect, ofThree, ofNone) => {
  it('gathers anew for each subscription', async () => {
    const uni = collect(from.range(0, 3));
    expect([await uni, await uni, await collect(from.empty())]).toEqual([ofThree, ofThree, ofNone]);
  });

  it.each([boom, undefined])('fails with %p, and gives no items', async (failure) => {
    await expect(collect(Multi.concat().streams([1], from.failure(failure))).toPromise()).rejects.toBe(failure);
  });

  it('requests everything, and passes a cancel on', () => {
    const source = new Probe();
    collect(source.multi).subscribe().with(jest.fn()).cancel();
    expect([source.requested, source.cancellations]).toEqual([Infinity, 1]);
  });
});

it('asList() keeps falsy items', async () => {
  expect(await from.iterable(FALSY).collect().asList()).toStrictEqual(FALSY);
});

it('reduce() takes undefined as a first item and as a seed', async () => {
  const pair = (a: unknown, b: unknown): unknown => [a, b];
  expect(await from.items<unknown>(undefined, 1).collect().reduce(pair)).toStrictEqual([undefined, 1]);
  expect(await from.items(1).collect().reduce<unknown>(undefined, pair)).toStrictEqual([undefined, 1]);
});

it('reduce() cancels the source and fails when the reducer throws', async () => {
  const source = new Probe();
  const result = source.multi.collect().reduce(0, throwing(boom)).toPromise();
  source.emit(1, 2);
  await expect(result).rejects.toBe(boom);
  expect(source.cancellations).toBe(1);
});

it('reduce() fails, and never starts the source, when the supplier of the seed throws', async () => {
  const source = new Probe();
  await expect(source.multi.collect().reduce(throwing(boom), add).toPromise()).rejects.toBe(boom);
  expect(source.subscriptions).toBe(0);
});

it('first() requests one item, and then cancels the source', async () => {
  const source = new Probe();
  const result = source.multi.collect().first().toPromise();
  source.emit(0, 1);
  expect([await result, source.requested, source.cancellations]).toEqual([0, 1, 1]);
  expect(await from.empty().collect().first()).toBeNull();
});

it('when() gathers the items that an asynchronous predicate accepts, null ones too', async () => {
  expect(
    await from
      .items(null, 1, 2)
      .collect()
      .when(async (item) => item !== 1)
      .asList(),
  ).toEqual([null, 2]);
});

it('asMap() fails at a repeated key, even one whose value is undefined', async () => {
  const result = from
    .items(1, 3)
    .collect()
    .asMap(kind, () => undefined)
    .toPromise();
  await expect(result).rejects.toThrow(IllegalStateException);
  await expect(result).rejects.toThrow(/'odd' came twice/);
});

it.each<[string, (multi: Multi<number>, callback: () => never) => Uni<unknown>]>([
  ['the keyOf of asMap()', (multi, f) => multi.collect().asMap(f)],
  ['the merge of asMap()', (multi, f) => multi.collect().asMap(kind, String, f)],
  ['the valueOf of asMultiMap()', (multi, f) => multi.collect().asMultiMap(kind, f)],
  ['the accumulator of in()', (multi, f) => multi.collect().in(supplier, f)],
  ['the predicate of where()', (multi, f) => multi.collect().where(f).count()],
  ['the predicate of when()', (multi, f) => multi.collect().when(f).count()],
])('cancels the source and fails when %s throws', async (_, collect) => {
  const source = new Probe();
  const result = collect(source.multi, throwing(boom)).toPromise();
  source.emit(1, 1);
  await expect(result).rejects.toBe(boom);
  expect(source.cancellations).toBe(1);
});

it("with() calls a collector's functions as its methods", async () => {
  class Joiner {
    separator = '-';
    supplier = supplier;
    accumulator = accumulator;
    finisher(list: number[]) {
      return list.join(this.separator);
    }
  }
  expect(await from.items(1, 2).collect().with(new Joiner())).toBe('1-2');
});
