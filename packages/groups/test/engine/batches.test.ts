import fc from 'fast-check';
import { BroadcastProcessor, Infrastructure, Multi } from 'mutiny-ts';
import { upTo } from '../support/values.js';

// An array's items go through one loop that the links after it join. Behind `onRequest()`, the same items go one by one.
// Both ways must call the same callbacks in the same order.

const asBatch = (multi: Multi<number>) => multi;
const oneByOne = (multi: Multi<number>) => multi.onRequest().invoke(() => {});
const from = Multi.createFrom();

type Way = typeof asBatch;
/** Wraps a callback, so that each call is logged, and one of them throws or cancels. */
type Watch = <A extends unknown[], R>(name: string, callback: (...args: A) => R) => (...args: A) => R;

const SOURCES: Record<string, (size: number, way: Way, watch: Watch) => Multi<number>> = {
  array: (size, way) => way(from.iterable(upTo(size))),
  range: (size, way) => way(from.range(0, size)),
  'inner arrays': (size, way, watch) => way(from.iterable(upTo(size % 7)).concatMap(watch('inner', (n) => upTo(n)))),
  zip: (size, way, watch) =>
    Multi.zip()
      .streams(way(from.iterable(upTo(size))), way(from.range(5, size + 9)))
      .using(watch('pair', (a, b) => a + b)),
};

const STEPS: Record<string, (multi: Multi<number>, watch: Watch) => Multi<number>> = {
  map: (multi, watch) => multi.map(watch('map', (n) => n + 1)),
  filter: (multi, watch) => multi.filter(watch('filter', (n) => n % 3 !== 0)),
  scan: (multi, watch) =>
    multi.onItem().scan(
      1,
      watch('scan', (sum, n) => (sum + n) % 100),
    ),
  lists: (multi, watch) =>
    multi
      .group()
      .intoLists()
      .of(3)
      .map(watch('list', (list) => list[0] + list.length)),
};

const scenario = fc.record({
  source: fc.constantFrom(...Object.keys(SOURCES)),
  size: fc.nat(300),
  steps: fc.array(fc.constantFrom(...Object.keys(STEPS)), { maxLength: 9 }),
  demand: fc.constantFrom('reduce', Infinity, 1, 5),
  upset: fc.constantFrom('throw', 'cancel'),
  upsetAt: fc.nat(800),
});

function play({ source, size, steps, demand, upset, upsetAt }, way: Way): unknown[] {
  const log: unknown[] = [];
  let cancel = () => {};
  const watch: Watch =
    (name, callback) =>
    (...args) => {
      if (log.push([name, ...args]) === upsetAt) {
        if (upset === 'throw') throw 'thrown';
        cancel();
      }
      return callback(...args);
    };
  const multi = steps.reduce((chain, step) => STEPS[step](chain, watch), SOURCES[source](size, way, watch));
  const onFailure = (failure) => log.push(['failure', failure]);
  if (demand === 'reduce') {
    const sum = multi.collect().reduce(
      0,
      watch('reduce', (total: number, n: number) => total + n),
    );
    const onSubscribe = (handle) => (cancel = () => handle.cancel());
    sum.subscribe().withSubscriber({ onSubscribe, onItem: (item) => log.push(['result', item]), onFailure });
    return log;
  }
  let subscription;
  multi.subscribe({
    onSubscribe: (given) => ((subscription = given), (cancel = () => given.cancel())),
    onItem: (item) => log.push(['item', item]),
    onFailure,
    onCompletion: () => log.push(['completion']),
  });
  // It stops asking part of the way, which shows any reading past the demand.
  for (let round = 0; round < 40; round++) (log.push(['request']), subscription.request(demand));
  return log;
}

it('a batch calls the same callbacks in the same order as single items do, up to a throw, a cancel or the demand', () => {
  fc.assert(
    fc.property(scenario, (given) => void expect(play(given, asBatch)).toEqual(play(given, oneByOne))),
    { seed: 1, numRuns: 400 },
  );
});

it('a zip of two members reads ahead as a zip of three does', () => {
  const logOf = (...more: Multi<number>[]) => {
    const log: string[] = [];
    const member = (name: string) => from.range(0, 300).invoke((n) => log.push(`${name} ${n}`));
    const rows = Multi.zip().streams([...more, member('left'), member('right')]);
    rows
      .using((row) => log.push(`row ${row.at(-1)}`))
      .subscribe()
      .with(() => {});
    return log;
  };
  expect(logOf()).toHaveLength(900);
  expect(logOf()).toEqual(logOf(from.range(0, 999)));
});

describe.each<[string, boolean, (other: Multi<number>, callback: (n: number) => number) => Multi<number>]>([
  ['a map after a merge', true, (other, callback) => Multi.merge().streams(other, from.items(1, 2)).map(callback)],
  ["a zip's combinator", false, (other, callback) => Multi.zip().streams(from.items(1, 2), other).using(callback)],
])('when %s makes another member fail', (_, asksAtOnce, build) => {
  afterEach(() => Infrastructure.reset());

  function signalsOf(then: () => number): unknown[] {
    const signals: unknown[] = [];
    Infrastructure.setDroppedFailureHandler((failure) => signals.push(`dropped ${failure}`));
    const other = BroadcastProcessor.create<number>();
    let subscription;
    // The first item of `other` waits for the request, so that `other` is not emitting when it fails.
    build(other.toMulti(), () => (other.onFailure('member'), then())).subscribe({
      onSubscribe: (given) => {
        subscription = given;
        if (asksAtOnce) given.request(9);
      },
      onItem: (item) => signals.push(item),
      onFailure: (failure) => signals.push(failure),
      onCompletion() {},
    });
    other.onItem(0);
    subscription.request(9);
    return signals;
  }

  it('its item still arrives first', () => expect(signalsOf(() => 1)).toEqual([1, 'member']));

  it('what it then throws is the failure', () => {
    const fail = () => {
      throw 'callback';
    };
    expect(signalsOf(fail)).toEqual(['dropped member', 'callback']);
  });
});
