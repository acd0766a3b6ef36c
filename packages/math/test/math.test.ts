import fc from 'fast-check';
import { Multi } from 'mutiny-ts';
import { average, count, index, max, median, min, occurrence, statistics, sum, top } from 'mutiny-ts/math';
import { AssertSubscriber } from 'mutiny-ts/testing';

type Operator = (multi: Multi<never>) => Multi<unknown>;
const of = <T>(items: T[]) => Multi.createFrom().iterable(items);
const watch = <T>(multi: Multi<T>, n = Infinity) => multi.subscribe().withSubscriber(AssertSubscriber.create<T>(n));
const run = (items: unknown[], operator: Operator) => watch(of(items as never[]).plug(operator));
const total = (xs: number[]) => xs.reduce((a, b) => a + b, 0);
const sorted = (xs: number[]) => [...xs].sort((a, b) => a - b);
const changes = (xs: unknown[]) => xs.filter((x, i) => i === 0 || String(x) !== String(xs[i - 1]));
const lists = fc.array(fc.integer({ min: -20, max: 20 }), { minLength: 1, maxLength: 60, size: 'max' });

describe.each<[string, Operator, (xs: number[]) => unknown, unknown[]]>([
  ['count', count(), (xs) => xs.length, [0]],
  ['sum', sum(), total, [0]],
  ['average', average(), (xs) => total(xs) / xs.length, [0]],
  ['index', (multi) => multi.plug(index()).map((pair) => [...pair]), (xs) => [xs.length - 1, xs.at(-1)], []],
  ['median', median(), (xs) => (sorted(xs)[xs.length >> 1] + sorted(xs)[(xs.length - 1) >> 1]) / 2, []],
  ['min', min(), (xs) => Math.min(...xs), []],
  ['max', max(), (xs) => Math.max(...xs), []],
  [
    'top',
    top(3),
    (xs) =>
      sorted([...new Set(xs)])
        .reverse()
        .slice(0, 3),
    [],
  ],
  ['occurrence', occurrence(), (xs) => new Map(xs.map((x) => [x, xs.filter((y) => y === x).length])), [new Map()]],
])('%s', (name, operator, model, ifEmpty) => {
  test('agrees with a naive model for each subscription, one request at a time', () => {
    const property = fc.property(lists, (xs) => {
      const all = xs.map((_, i) => model(xs.slice(0, i + 1)));
      const expected = ['min', 'max', 'top'].includes(name) ? changes(all) : all;
      const results = of(xs as never[]).plug(operator);
      const slow = watch(results, 0);
      expected.forEach((_, i) => expect(slow.request(1).getItems()).toHaveLength(i + 1));
      expect(slow.getItems()).toEqual(expected);
      expect(watch(results).assertCompleted().getItems()).toEqual(expected);
    });
    fc.assert(property, { seed: 7, numRuns: 40 });
  });

  test('gives its result for an empty stream, once that is requested', () => {
    watch(of<never>([]).plug(operator), 0)
      .assertItems()
      .request(1)
      .assertItems(...ifEmpty)
      .assertCompleted();
  });
});

test.each([0, 1e15])('statistics agrees with two passes over items near %d', (offset) => {
  const property = fc.property(lists, (some) => {
    const xs = [...some, 21];
    const n = xs.length;
    const moment = (k: number) => total(xs.map((x) => (x - total(xs) / n) ** k)) / n;
    const last = watch(of(xs.map((x) => x + offset)).plug(statistics())).getLastItem();
    const variance = (moment(2) * n) / (n - 1);
    expect(last).toEqual({
      count: n,
      average: expect.closeTo(offset + total(xs) / n, offset ? 0 : 8),
      variance: expect.closeTo(variance, 8),
      standardDeviation: expect.closeTo(Math.sqrt(variance), 8),
      min: offset + Math.min(...xs),
      max: offset + 21,
      skewness: expect.closeTo(moment(3) / moment(2) ** 1.5, 8),
      kurtosis: expect.closeTo(moment(4) / moment(2) ** 2 - 3, 8),
    });
  });
  fc.assert(property, { seed: 7 });
});

test('statistics of no item and of one', () => {
  expect(run([], statistics()).getItems()).toMatchObject([{ count: 0, average: 0, variance: 0, min: null, max: null }]);
  expect(run([4], statistics()).getItems()).toMatchObject([{ count: 1, average: 4, variance: NaN, skewness: NaN }]);
});

test('a median takes a million falling items', async () => {
  const falling = Multi.createFrom()
    .range(0, 1e6)
    .map((i) => 1e6 - i);
  expect(await falling.plug(median()).collect().last()).toBe(500_000.5);
}, 60_000);

test('strings, dates, bigints and NaN have a natural order, and a comparator replaces it', () => {
  run(['b', 'c', 'a'], min()).assertItems('b', 'a');
  run([new Date(1), new Date(0), new Date(2)], max()).assertItems(new Date(1), new Date(2));
  run([2n ** 60n, 2n ** 60n + 1n], max()).assertItems(2n ** 60n, 2n ** 60n + 1n);
  run([NaN, 2, NaN, 1], min()).assertItems(NaN, 2, 1);
  run(
    ['b', 'aa', 'cc'],
    top<string>(2, (a, b) => a.length - b.length),
  ).assertItems(['b'], ['aa', 'b']);
});

test.each<[Operator, unknown[], RegExp]>([
  [sum(), ['1'], /sum\(\): each item must be a number; got .1.*map\(Number\)/],
  [min(), [1, 'a'], /min\(comparator\).*no natural order. Pass a comparator/],
  [max((() => true) as never), [1, 2], /result must be a number; got true/],
  [median(2), [1, 2, 3], /at most 2 items, and 3 is one more. Raise limit/],
  [occurrence(1), [1, 1, 2], /at most 1 different items, and 2 is one more/],
])('bad items fail the stream with advice (%#)', (operator, items, message) => {
  expect(String(run(items, operator).getFailure())).toMatch(message);
});

test('bad arguments throw while the chain is built', () => {
  expect(() => top(0)).toThrow('count must be a whole number');
  expect(() => of([1]).plug(sum as never)).toThrow('Write multi.plug(sum())');
});

it('keeps the average exact far from zero, and infinite after an infinite item', () => {
  const items = Array.from({ length: 10_000 }, (_, i) => 1.7e15 + (i % 2));
  expect(run(items, average()).getItems().at(-1)).toBeCloseTo(1.7e15 + 0.5, 0);
  expect(run([Infinity, 1], average()).getItems()).toEqual([Infinity, Infinity]);
});
