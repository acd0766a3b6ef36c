import {
  Bulkhead,
  CircuitBreaker,
  DemandPauser,
  FixedDemandPacer,
  Gatherers,
  lines,
  Multi,
  RateLimiter,
  Schedulers,
  Uni,
} from 'mutiny-ts';
import type { MultiFlatten } from 'mutiny-ts';
import * as math from 'mutiny-ts/math';
import { Boom } from './world.js';
import type { World } from './world.js';

type Stream = Multi<number>;

export interface Operator {
  /** `n` is a random parameter from 1 to 4. */
  apply(multi: Stream, n: number, world: World): Stream;
  /** What it makes of a stream that completes, if that depends on neither time nor demand. */
  model?(items: number[], n: number): number[];
  /** The most items that it may have taken from its source after `demand` of its own, if it does not read at full speed. */
  reads?(demand: number, n: number): number;
}

const from = Multi.createFrom();
const sum = (items: readonly number[]) => items.reduce((a, b) => a + b, 0);
const sorted = (multi: Stream) =>
  multi
    .collect()
    .asList()
    .onItem()
    .transformToMulti((items) => items.sort((a, b) => a - b));
const ascending = (items: number[]) => [...items].sort((a, b) => a - b);
const same = (items: number[]) => items;
const twice = (items: number[]) => items.flatMap((x) => [x, x + 1]);
const batches = (items: number[], size: number, step: number) =>
  items.flatMap((_, i) => (i % step === 0 ? [sum(items.slice(i, i + size))] : []));
const upTo = (items: number[], stops: (x: number) => boolean) =>
  items.some(stops) ? items.findIndex(stops) : items.length;
const running = (items: number[]) => items.map((_, i) => sum(items.slice(0, i + 1)));
const prefixes = (items: number[]) => items.map((_, i) => items.slice(0, i + 1));
const orZero = (items: number[]) => (items.length > 0 ? items : [0]);
const counts = (items: number[]) => orZero(items.map((_, i) => i + 1));
const middle = (items: number[]) => (items[items.length >> 1] + items[(items.length - 1) >> 1]) / 2;
const exactly = (demand: number) => demand;
const ahead = (extra: number) => (demand: number) => demand + extra;
const passing = (apply: Operator['apply'], reads: Operator['reads'] = exactly): Operator => ({
  apply,
  model: same,
  reads,
});
const eager = (apply: Operator['apply']): Operator => ({ apply, model: same });

/** Two items for each, in a stream of any timing. */
const inner = (world: World, n: number) =>
  world.callback((x: number) => {
    const pair = from.items(x, x + 1);
    return [
      pair,
      world.link(
        'an inner',
        pair.map((y) => y),
      ),
      world.link(
        'an inner',
        pair.call((y) => world.result(y, 0)),
      ),
    ][(x + n) % 3];
  });
const streams = (multi: Stream, n: number, world: World) => multi.onItem().transformToMulti(inner(world, n));
const results = (multi: Stream, n: number, world: World) =>
  multi
    .onItem()
    .transformToUni(world.callback((x) => ((x + n) % 4 === 0 ? Promise.resolve(x) : world.result(x + n, x))));

function flattens(
  kind: string,
  start: (multi: Stream, n: number, world: World) => MultiFlatten<number, number>,
  model: typeof same,
) {
  const unordered = (items: number[]) => ascending(model(items));
  const all: Record<string, Operator> = {
    concatenate: { apply: (m, n, w) => start(m, n, w).concatenate(), model, reads: exactly },
    concatenateCollecting: {
      apply: (m, n, w) => start(m, n, w).collectFailures().concatenate(),
      model,
      reads: exactly,
    },
    merge: { apply: (m, n, w) => start(m, n, w).merge(n), reads: (demand, n) => demand + n },
    mergeSorted: { apply: (m, n, w) => sorted(start(m, n, w).withRequests(n).merge(n)), model: unordered },
    mergeCollecting: {
      apply: (m, n, w) => start(m, n, w).collectFailures().merge(n),
      reads: (demand, n) => demand + n,
    },
    mergeOrdered: { apply: (m, n, w) => start(m, n, w).mergeOrdered(n), model, reads: (demand, n) => demand + n },
    mergeByKey: {
      apply: (m, n, w) =>
        start(m, n, w).mergeByKey(
          w.callback((x) => x % 2),
          n,
        ),
      reads: (demand, n) => demand + n + 256,
    },
    mergeByKeySorted: {
      apply: (m, n, w) =>
        sorted(
          start(m, n, w)
            .collectFailures()
            .mergeByKey((x) => x % 3, n),
        ),
      model: unordered,
    },
    switchToLatest: { apply: (m, n, w) => start(m, n, w).switchToLatest() },
    ignoreWhileBusy: { apply: (m, n, w) => start(m, n, w).ignoreWhileBusy() },
  };
  return Object.fromEntries(Object.entries(all).map(([name, operator]) => [`${name} of ${kind}`, operator]));
}

/** Each gives the item of the Uni that it is given. */
const UNI_OPERATORS: Record<string, (uni: Uni<number>, n: number, world: World) => Uni<number>> = {
  chain: (u, n, w) => u.chain(w.callback((x) => w.result(n, x))).invoke(w.callback(() => {})),
  call: (u, n, w) =>
    u
      .call(w.callback(() => w.result(n, 0)))
      .onItemOrFailure()
      .call(w.callback(() => w.result(n + 1, 0))),
  timeout: (u, _, w) =>
    u
      .ifNoItem()
      .after('1h')
      .recoverWithItem(w.callback(() => -1)),
  retry: (u, n, w) =>
    u
      .invoke(w.callback(() => {}))
      .onFailure(Boom)
      .retry()
      .withBackOff(n - 1)
      .withJitter(0)
      .onRetry(w.callback(() => {}))
      .atMost(1),
  retryWhen: (u, n, w) =>
    u
      .onFailure(Boom)
      .retry()
      .when((failures) =>
        failures
          .select()
          .first(2)
          .call(() => w.result(n, 0)),
      )
      .onItem()
      .ifNull()
      .fail(),
  and: (u, n, w) => u.and(w.result(n, 0).invoke(w.callback(() => {}))).map(([x]) => x),
  join: (u, n, w) =>
    Uni.join()
      .all(w.result(n, 0), u, w.result(n + 1, 0))
      .usingConcurrencyOf(n)
      .andCollectFailures()
      .map(sum),
  or: (u, _, w) => u.or().unis(w.result(2, -1).onItem().delayIt().by('1h')),
  hedge: (u, n) => u.ifNoItem().after(n).hedge(2),
  memoize: (u) =>
    u
      .memoize()
      .itemsOnly()
      .indefinitely()
      .stage((shared) => shared.and(shared).map(([x]) => x)),
  eventually: (u, n, w) =>
    Uni.createFrom().deferred(() =>
      ((close) => u.eventually(() => w.result(n, 0).invoke(close)))(w.acquire('eventually')),
    ),
  emitter: (u, _, w) =>
    u
      .onItem()
      .transformWithEmitter<number>((x, emitter) =>
        emitter.onTermination(w.acquire('an emitter')).complete(w.callback(() => x)()),
      ),
  hops: (u) =>
    u
      .emitOn(Schedulers.microtask)
      .runSubscriptionOn(Schedulers.microtask)
      .onSubscription()
      .invoke(() => {}),
  guardedBy: (u, n) => {
    const guards = [
      new CircuitBreaker(),
      new RateLimiter({ permits: 1, per: n, queue: 9 }),
      new Bulkhead({ concurrency: 1, queue: 9 }),
    ];
    return u
      .guardedBy(...guards)
      .and(u.guardedBy(...guards))
      .map(([x]) => x);
  },
};

export const OPERATORS: Record<string, Operator> = {
  ...flattens('streams', streams, twice),
  ...flattens('results', results, same),
  ...Object.fromEntries(
    Object.entries(UNI_OPERATORS).map(([name, apply]) => [
      `uni.${name}`,
      passing((m, n, w) => m.onItem().transformToUniAndConcatenate((x) => apply(w.result(x, x), n, w))),
    ]),
  ),

  map: { apply: (m, n, w) => m.map(w.callback((x) => x + n)), model: (xs, n) => xs.map((x) => x + n), reads: exactly },
  filter: {
    apply: (m, n, w) => m.filter(w.callback((x) => x % 5 !== n)),
    model: (xs, n) => xs.filter((x) => x % 5 !== n),
  },
  invoke: passing((m, _, w) => m.invoke(w.callback(() => {}))),
  call: passing((m, n, w) => m.call(w.callback((x) => w.result(x + n, 0)))),
  transformToIterable: {
    apply: (m, _, w) => m.onItem().transformToIterable(w.callback((x) => new Set([x, x + 1]))),
    model: twice,
    reads: exactly,
  },
  transformToOptional: {
    apply: (m, _, w) => m.onItem().transformToOptional(w.callback((x) => (x % 2 ? x : null))),
    model: (xs) => xs.filter((x) => x % 2),
  },
  scan: { apply: (m, _, w) => m.onItem().scan(w.callback((a, x) => a + x)), model: running, reads: exactly },
  count: { apply: (m) => m.plug(math.count()), model: counts, reads: exactly },
  sum: { apply: (m) => m.plug(math.sum()), model: (xs) => orZero(running(xs)), reads: exactly },
  index: {
    apply: (m) => m.plug(math.index()).map(([i, x]) => i + x),
    model: (xs) => xs.map((x, i) => i + x),
    reads: exactly,
  },
  average: {
    apply: (m) => m.plug(math.average()).map(Math.floor),
    model: (xs) => orZero(running(xs).map((total, i) => Math.floor(total / (i + 1)))),
    reads: exactly,
  },
  median: {
    apply: (m) => m.plug(math.median()).map(Math.floor),
    model: (xs) => prefixes(xs).map((seen) => Math.floor(middle(ascending(seen)))),
    reads: exactly,
  },
  statistics: { apply: (m) => m.plug(math.statistics()).map(({ count }) => count), model: counts, reads: exactly },
  min: { apply: (m) => m.plug(math.min()), model: (xs) => xs.filter((x, i) => xs.slice(0, i).every((y) => x < y)) },
  max: {
    apply: (m, _, w) => m.plug(math.max(w.callback((a: number, b: number) => a - b))),
    model: (xs) => xs.filter((x, i) => xs.slice(0, i).every((y) => x > y)),
  },
  top: {
    apply: (m, n) => m.plug(math.top(n)).map(sum),
    model: (xs, n) =>
      prefixes(xs)
        .map((seen) => ascending([...new Set(seen)]).slice(-n))
        .filter((best, i, all) => String(best) !== String(all[i - 1]))
        .map(sum),
  },
  occurrence: {
    apply: (m) => m.plug(math.occurrence()).map((seen) => seen.size),
    model: (xs) => orZero(prefixes(xs).map((seen) => new Set(seen).size)),
    reads: exactly,
  },
  scanFromSeed: {
    apply: (m, _, w) =>
      m.onItem().scan(
        w.callback(() => 0),
        w.callback((a, x) => a + x),
      ),
    model: (xs) => running([0, ...xs]),
    reads: exactly,
  },
  gather: {
    apply: (m, n, w) => m.onItem().gather(Gatherers.window(n)).map(w.callback(sum)),
    model: (xs, n) => batches(xs, n, n),
    reads: (d, n) => d * n,
  },
  fold: {
    apply: (m, _, w) =>
      m.onItem().gather(
        Gatherers.fold(
          0,
          w.callback((a: number, x: number) => a + x),
        ),
      ),
    model: (xs) => [sum(xs)],
  },
  ignore: { apply: (m) => m.onItem().ignore(), model: () => [] },
  lines: eager((m) =>
    m
      .map((x) => `${x}\n`)
      .plug(lines())
      .map(Number),
  ),

  first: { apply: (m, n) => m.select().first(n - 1), model: (xs, n) => xs.slice(0, n - 1), reads: exactly },
  firstWhile: {
    apply: (m, n, w) => m.select().first(w.callback((x) => x !== n)),
    model: (xs, n) =>
      xs.slice(
        0,
        upTo(xs, (x) => x === n),
      ),
    reads: exactly,
  },
  firstFor: { apply: (m, n) => m.select().first(`${n * 4}ms`), reads: exactly },
  last: { apply: (m, n) => m.select().last(n), model: (xs, n) => xs.slice(-n) },
  when: {
    apply: (m, n, w) => m.select().when(w.callback((x) => w.result(x, x !== n))),
    model: (xs, n) => xs.filter((x) => x !== n),
    reads: ahead(1),
  },
  distinct: {
    apply: (m, _, w) => m.select().distinct(w.callback((x) => x)),
    model: (xs) => [...new Set(xs)],
    reads: exactly,
  },
  until: { apply: (m, n, w) => m.select().until(w.result(n, 0)), reads: exactly },
  debounced: { apply: (m, n) => m.select().debounced(n) },
  throttled: { apply: (m, n) => m.select().throttled(n) },
  sampled: { apply: (m, n) => m.select().sampled(n) },
  skip: { apply: (m, n) => m.skip().first(n), model: (xs, n) => xs.slice(n), reads: (demand, n) => demand + n },
  skipWhile: {
    apply: (m, n, w) => m.skip().first(w.callback((x) => x < n)),
    model: (xs, n) => xs.slice(upTo(xs, (x) => x >= n)),
    reads: (d, n) => d + n,
  },
  skipLast: { apply: (m, n) => m.skip().last(n), model: (xs, n) => xs.slice(0, -n), reads: (demand, n) => demand + n },
  skipRepetitions: {
    apply: (m) => m.skip().repetitions(),
    model: (xs) => xs.filter((x, i) => x !== xs[i - 1]),
    reads: exactly,
  },
  skipUntil: { apply: (m, n, w) => m.skip().until(w.result(n, 0)) },

  collect: {
    apply: (m, _, w) =>
      m
        .collect()
        .reduce(
          0,
          w.callback((a, x) => a + x),
        )
        .toMulti(),
    model: (xs) => [sum(xs)],
  },
  toUni: { apply: (m) => m.toUni().toMulti(), model: (xs) => xs.slice(0, 1), reads: () => 1 },
  forEach: eager((m, n, w) =>
    from
      .promise(async (scope) => {
        const all: number[] = [];
        await m.forEach(
          w.callback((x) => w.result(x + n, all.push(x))),
          scope,
        );
        return all;
      })
      .onItem()
      .disjoint(),
  ),
  asyncIterable: passing((m) => from.iterable(m.subscribe().asAsyncIterable())),

  lists: {
    apply: (m, n) => m.group().intoLists().of(2, n).map(sum),
    model: (xs, n) => batches(xs, 2, n),
    reads: (d, n) => 2 + (d - 1) * n,
  },
  timedLists: passing(
    (m, n) => m.group().intoLists().of(n, '4ms').onItem().disjoint(),
    (demand, n) => demand + 2 * n,
  ),
  periodicLists: eager((m, n) =>
    m
      .group()
      .intoLists()
      .every(n, n > 2)
      .onItem()
      .disjoint(),
  ),
  windows: {
    apply: (m, n, w) =>
      m
        .group()
        .intoMultis()
        .of(2, n)
        .concatMap((window) => w.link('a window', window).collect().asList().map(sum)),
    model: (xs, n) => batches(xs, 2, n),
    reads: (demand, n) => 2 + demand * n,
  },
  timedWindows: eager((m, n, w) =>
    m
      .group()
      .intoMultis()
      .every(n)
      .concatMap((window) => w.link('a window', window)),
  ),
  groups: {
    apply: (m, n, w) =>
      sorted(
        m
          .group()
          .by(w.callback((x) => x % 3))
          .onItem()
          .transformToMulti((group) => w.link('a group', group))
          .merge(n),
      ),
    model: ascending,
  },
  firstOfGroups: {
    apply: (m, n) =>
      m
        .group()
        .by((x) => x % 3)
        .select()
        .first(n)
        .flatMap((group) => group.select().first(2)),
  },

  zip: {
    apply: (m, n, w) =>
      Multi.zip()
        .streams(m, from.range(0, n + 3))
        .using(w.callback((x, i) => x + i)),
    model: (xs, n) => xs.slice(0, n + 3).map((x, i) => x + i),
    reads: ahead(128),
  },
  zipCollecting: {
    apply: (m, n, w) =>
      Multi.zip()
        .streams(
          from.deferred(() => inner(w, n)(n)),
          m,
        )
        .collectFailures()
        .using((_, x) => x),
  },
  latest: {
    apply: (m, n, w) =>
      Multi.zip()
        .streams(w.result(n, 1), m)
        .latestItems()
        .using(w.callback((a, x) => a + x)),
  },
  concat: {
    apply: (m, n, w) => Multi.concat().streams([n], m, w.result(n, n)),
    model: (xs, n) => [n, ...xs, n],
    reads: exactly,
  },
  merging: { apply: (m, n, w) => Multi.merge().collectFailures().streams(m, w.result(n, n), [n]), reads: ahead(128) },
  broadcast: passing(
    (m) =>
      m
        .broadcast()
        .withCancellationAfterLastSubscriberDeparture()
        .toAtLeast(2)
        .stage((shared) =>
          Multi.zip()
            .streams(shared, shared)
            .using((x) => x),
        ),
    ahead(256),
  ),
  cache: eager((m) =>
    from.deferred(() => m.cache().stage((cached) => Multi.concat().streams(cached.onItem().ignore(), cached))),
  ),
  split: {
    apply: (m, _, w) =>
      from.deferred(() => {
        const halves = m.split(
          [0, 1],
          w.callback((x) => (x % 2) as 0 | 1),
        );
        return sorted(Multi.merge().streams(halves.get(0), halves.get(1)));
      }),
    model: ascending,
  },

  recoverWithItem: passing((m, n, w) => m.onFailure(Boom).recoverWithItem(w.callback(() => n))),
  recoverWithMulti: passing((m, n, w) => m.onFailure(Boom).recoverWithMulti(() => inner(w, n)(n))),
  onFailure: passing((m, n, w) => m.onFailure().call(w.callback(() => w.result(n, 0)))),
  retry: passing((m, n) =>
    m
      .onFailure(Boom)
      .retry()
      .withBackOff(n - 1)
      .withJitter(0)
      .atMost(1),
  ),
  retryWhen: passing((m, n, w) =>
    m
      .onFailure(Boom)
      .retry()
      .when(
        w.callback((failures) =>
          w.link(
            'triggers',
            failures
              .select()
              .first(2)
              .call(() => w.result(n, 0)),
          ),
        ),
      ),
  ),
  timeout: {
    apply: (m, n, w) =>
      m
        .ifNoItem()
        .after(n)
        .recoverWithMulti(() => inner(w, n)(n)),
    reads: exactly,
  },
  continueWith: { apply: (m, n) => m.onCompletion().continueWith(n), model: (xs, n) => [...xs, n], reads: exactly },
  ifEmpty: {
    apply: (m, n, w) =>
      m
        .onCompletion()
        .ifEmpty()
        .switchTo(w.callback(() => [n])),
    model: (xs, n) => (xs.length ? xs : [n]),
    reads: exactly,
  },
  startWith: { apply: (m, n) => m.onSubscription().startWith(n), model: (xs, n) => [n, ...xs], reads: exactly },
  onCompletion: passing((m, n, w) => m.onCompletion().call(w.callback(() => w.result(n, 0)))),
  onSubscription: passing((m, n, w) => m.onSubscription().call(w.callback(() => w.result(n, 0)))),
  onRequest: passing((m, n, w) => m.onRequest().call(w.callback(() => w.result(n, 0)))),
  onCancellation: passing((m, _, w) => m.onCancellation().invoke(w.callback(() => {}))),
  onTermination: passing((m, n, w) => m.onTermination().call(w.callback(() => w.result(n, 0)))),

  buffer: eager((m) => m.onOverflow().bufferUnconditionally()),
  smallBuffer: {
    apply: (m, n, w) =>
      m
        .onOverflow()
        .call(w.callback(() => w.result(n, 0)))
        .buffer(n),
  },
  drop: {
    apply: (m, _, w) =>
      m
        .onOverflow()
        .invoke(w.callback(() => {}))
        .drop(),
  },
  dropPreviousItems: { apply: (m) => m.onOverflow().dropPreviousItems() },
  capDemands: passing((m, n, w) => m.capDemandsUsing(w.callback((demand) => Math.min(demand, n)))),
  paceDemand: passing((m, n) => m.paceDemand().using(new FixedDemandPacer(n, 5))),
  pauseDemand: passing((m, n, w) =>
    from.deferred(() => {
      const pauser = new DemandPauser();
      const pause = () => (
        pauser.pause(),
        w
          .result(n, 0)
          .subscribe()
          .with(() => pauser.resume())
      );
      return m.pauseDemand().bufferUnconditionally().using(pauser).invoke(pause);
    }),
  ),
  emitOn: passing(
    (m, n) => m.emitOn(Schedulers.microtask, n),
    (demand, n) => demand + n,
  ),
  runSubscriptionOn: passing((m) => m.runSubscriptionOn(Schedulers.microtask)),
  named: passing((m) => m.named('a link')),
  attachContext: passing((m, _, w) =>
    m.withContext(w.callback((multi) => multi.attachContext().map((item) => item.get()))),
  ),
};
