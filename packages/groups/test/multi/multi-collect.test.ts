import { Multi } from 'mutiny-ts';
import type { Uni } from 'mutiny-ts';
import { useFakeHost } from '../support/multi-host.js';
import { Probe } from '../support/multi-probe.js';
import { boom, FALSY, throwing } from '../support/multi-values.js';

useFakeHost();
const from = Multi.createFrom();
const add = (sum: number, item: number) => sum + item;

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
