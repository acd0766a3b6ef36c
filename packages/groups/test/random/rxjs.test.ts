import fc from 'fast-check';
import { Multi, Uni } from 'mutiny-ts';
import * as rx from 'rxjs';

// The same chain in both libraries, on one fake clock, must give the same signals at the same times.

beforeEach(() => void jest.useFakeTimers({ now: 0 }));
afterEach(() => void jest.useRealTimers());

const sum = (items: number[]) => items.reduce((a, b) => a + b, 0);
const from = Multi.createFrom();
const later = (millis: number, x: number) => Uni.createFrom().item(x).onItem().delayIt().by(millis);
const rxLater = (millis: number, x: number) => rx.timer(millis).pipe(rx.map(() => x));

/** `d` is a duration that is different for each step, so that no two timers are due together. */
type Pair = [
  (m: Multi<number>, n: number, d: number) => Multi<number>,
  (n: number, d: number) => rx.OperatorFunction<number, number>,
];

const PAIRS: Record<string, Pair> = {
  map: [(m, n) => m.map((x) => x + n), (n) => rx.map((x) => x + n)],
  filter: [(m, n) => m.filter((x) => x % 4 !== n), (n) => rx.filter((x) => x % 4 !== n)],
  scan: [(m) => m.onItem().scan((a, x) => a + x), () => rx.scan((a, x) => a + x)],
  reduce: [
    (m) =>
      m
        .collect()
        .reduce(0, (a, x) => a + x)
        .toMulti(),
    () => rx.reduce((a, x) => a + x, 0),
  ],
  take: [(m, n) => m.select().first(n), (n) => rx.take(n)],
  takeWhile: [(m, n) => m.select().first((x) => x !== n), (n) => rx.takeWhile((x) => x !== n)],
  takeLast: [(m, n) => m.select().last(n), (n) => rx.takeLast(n)],
  takeUntil: [(m, n, d) => m.select().until(later(d + n * 1_000, 0)), (n, d) => rx.takeUntil(rx.timer(d + n * 1_000))],
  skip: [(m, n) => m.skip().first(n), (n) => rx.skip(n)],
  skipWhile: [(m, n) => m.skip().first((x) => x < n), (n) => rx.skipWhile((x) => x < n)],
  skipLast: [(m, n) => m.skip().last(n), (n) => rx.skipLast(n)],
  skipUntil: [(m, _, d) => m.skip().until(later(d, 0)), (_, d) => rx.skipUntil(rx.timer(d))],
  distinct: [(m) => m.select().distinct(), () => rx.distinct()],
  distinctUntilChanged: [(m) => m.skip().repetitions(), () => rx.distinctUntilChanged()],
  startWith: [(m, n) => m.onSubscription().startWith(n), (n) => rx.startWith(n)],
  endWith: [(m, n) => m.onCompletion().continueWith(n), (n) => rx.endWith(n)],
  defaultIfEmpty: [(m, n) => m.onCompletion().ifEmpty().continueWith(n), (n) => rx.defaultIfEmpty(n)],
  bufferCount: [(m, n) => m.group().intoLists().of(2, n).map(sum), (n) => rx.pipe(rx.bufferCount(2, n), rx.map(sum))],
  catchError: [(m, n) => m.onFailure().recoverWithItem(n), (n) => rx.catchError(() => rx.of(n))],
  retry: [(m) => m.onFailure().retry().atMost(1), () => rx.retry(1)],
  timeout: [
    (m, n, d) => m.ifNoItem().after(d).recoverWithMulti([n]),
    (n, d) => rx.timeout({ each: d, with: () => rx.of(n) }),
  ],
  debounceTime: [(m, _, d) => m.select().debounced(d), (_, d) => rx.debounceTime(d)],
  throttleTime: [(m, _, d) => m.select().throttled(d), (_, d) => rx.throttleTime(d)],
  mergeMap: [(m, _, d) => m.flatMap((x) => later(d, x)), (_, d) => rx.mergeMap((x) => rxLater(d, x))],
  concatMap: [(m) => m.concatMap((x) => [x, x]), () => rx.concatMap((x) => [x, x])],
  switchMap: [
    (m, _, d) =>
      m
        .onItem()
        .transformToUni((x) => later(d, x))
        .switchToLatest(),
    (_, d) => rx.switchMap((x) => rxLater(d, x)),
  ],
  exhaustMap: [
    (m, _, d) =>
      m
        .onItem()
        .transformToUni((x) => later(d, x))
        .ignoreWhileBusy(),
    (_, d) => rx.exhaustMap((x) => rxLater(d, x)),
  ],
  mergeWith: [(m, n, d) => Multi.merge().streams(m, later(d, n)), (n, d) => rx.mergeWith(rxLater(d, n))],
  zipWith: [
    (m) =>
      Multi.zip()
        .streams(m, from.items(1, 2, 3))
        .using((x, y) => x * y),
    () => (source) => rx.zip([source, rx.of(1, 2, 3)], (x, y) => x * y),
  ],
  combineLatestWith: [
    (m, n) =>
      Multi.zip()
        .streams([n], m.onCompletion().ifEmpty().continueWith(0))
        .latestItems()
        .using((a, x) => a + x),
    (n) => (source) => rx.combineLatest([rx.of(n), source.pipe(rx.defaultIfEmpty(0))], (a, x) => a + x),
  ],
};

/** Each event is a whole number of seconds after the last. Both libraries read this one source. */
function timeline(events: [number, number][], fails: boolean): rx.Observable<number> {
  return new rx.Observable((to) => {
    let at = 0;
    const timers = events.map(([gap, item]) => setTimeout(() => to.next(item), (at += gap * 1_000)));
    timers.push(setTimeout(() => (fails ? to.error('boom') : to.complete()), at + 1_000));
    return () => timers.forEach(clearTimeout);
  });
}

function record(observable: { subscribe(observer: rx.Observer<number>): unknown }): string[] {
  const [start, signals] = [Date.now(), [] as string[]];
  const note = (signal: unknown) => void signals.push(`${Date.now() - start} ${signal}`);
  observable.subscribe({ next: note, error: note, complete: () => note('end') });
  jest.runAllTimers();
  return signals;
}

it('signals as RxJS does, for the operators that both have', () => {
  const events = fc.array(fc.tuple(fc.integer({ min: 1, max: 3 }), fc.nat(5)), { maxLength: 6 });
  const steps = fc.array(fc.tuple(fc.constantFrom(...Object.keys(PAIRS)), fc.integer({ min: 1, max: 3 })), {
    minLength: 1,
    maxLength: 3,
  });
  fc.assert(
    fc.property(events, fc.boolean(), steps, (script, fails, chain) => {
      const source = timeline(script, fails);
      const durations = [1_001, 1_013, 1_170];
      const ours = chain.reduce((m, [name, n], i) => PAIRS[name][0](m, n, durations[i]), from.observable(source));
      const theirs = chain.reduce((o, [name, n], i) => o.pipe(PAIRS[name][1](n, durations[i])), source);
      expect(record(ours.convert().toObservable())).toEqual(record(theirs));
    }),
    { numRuns: Number(process.env.RANDOM_CHAINS ?? 3_000), seed: Number(process.env.RANDOM_SEED ?? 1) },
  );
});
