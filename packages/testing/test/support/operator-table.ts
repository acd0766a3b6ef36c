import { EventEmitter } from 'node:events';
import { range } from 'rxjs';
import { DemandPauser, FixedDemandPacer, Gatherers, lines, Multi, RetryBudget, Uni } from 'mutiny-ts';
import type { MultiEmitter, Publisher } from 'mutiny-ts';
import { average, count, index, max, median, min, occurrence, statistics, sum, top } from 'mutiny-ts/math';
import type { VerifyOptions, VirtualScheduler } from 'mutiny-ts/testing';
import { handWritten } from './hand-written-publisher.js';

interface Given {
  /** How many items the row must give. */
  n: number;
  /** Makes the upstream: 0, 1, 2 and so on. A slow one takes 10 ms for each. */
  of(length: number): Multi<number>;
  clock: VirtualScheduler;
}

export interface Row {
  build(given: Given): Publisher<unknown>;
  options?: VerifyOptions;
  isSource?: boolean;
  needsSlowUpstream?: boolean;
  /** A failure of the upstream does not reach the subscriber. */
  hidesFailure?: boolean;
}

function rows(traits: Omit<Row, 'build'>, ...builds: Row['build'][]): Row[] {
  return builds.map((build) => ({ build, ...traits }));
}

const from = Multi.createFrom();
const by = Multi.createBy();
const failure = new Error('on purpose');
const failed = from.failure<number>(failure);
const never = from.nothing<number>();
const now = <T>(item: T) => Uni.createFrom().item(item);
const soon = <T>(item: T) => Promise.resolve(item);
/** Some items overtake others. */
const later = (item: number) =>
  now(item)
    .onItem()
    .delayIt()
    .by(3 - (item % 3));
const noop = () => {};
const done = () => soon(undefined);
const list = (n: number) => Array.from({ length: n }, (_, i) => i);
const half = (n: number) => Math.floor(n / 2);
const rest = (n: number) => n - half(n);
const isEven = (i: number) => i % 2 === 0;
const counter = () => ({ next: 0 });

function* generate(n: number) {
  yield* list(n);
}

async function* generateLater(n: number) {
  yield* list(n);
}

const emitAll = (n: number) => (emitter: MultiEmitter<number>) => {
  for (const i of list(n)) emitter.emit(i);
  emitter.complete();
};

const readable = (n: number) =>
  new ReadableStream<number>({
    start(controller) {
      for (const i of list(n)) controller.enqueue(i);
      controller.close();
    },
  });

/** Emits its items and its end as soon as someone listens for the end. */
function announcer(n: number) {
  const events = new EventEmitter();
  return {
    on(name: string, listener: () => void) {
      events.on(name, listener);
      if (name !== 'end') return;
      for (const i of list(n)) events.emit('item', i);
      events.emit('end');
    },
    off: (name: string, listener: () => void) => events.off(name, listener),
  };
}

/** `n` items in all, with a failure in the middle that one retry gets past. */
function flaky({ n, of }: Given): Multi<number> {
  let attempts = 0;
  return from.deferred(() => (attempts++ === 0 ? of(half(n)).onCompletion().failWith(failure) : of(rest(n))));
}

function resumedSoon(clock: VirtualScheduler): DemandPauser {
  const pauser = new DemandPauser();
  clock.schedule(() => pauser.resume(), 15);
  return pauser;
}

const NO_ITEMS = { maxLength: 0 };
const NEVER_COMPLETES = { '1.2': 'it never completes', '1.5': 'it never completes' };

// One chain a line reads better than what the formatter makes of them.
// prettier-ignore
export const TABLE: readonly Row[] = [
  // Sources
  ...rows(
    { isSource: true },
    ({ n }) => Multi.createFrom().range(0, n),
    ({ n }) => from.items(...list(n)),
    ({ n }) => from.iterable(list(n)),
    ({ n }) => from.iterable(new Set(list(n))),
    ({ n }) => from.iterable(() => generate(n)),
    ({ n }) => from.iterable(() => generateLater(n)),
    ({ n }) => from.deferred(() => readable(n)),
    ({ n }) => from.emitter(emitAll(n)),
    ({ n }) => from.emitter(emitAll(n), 'buffer'),
    ({ n }) => from.observable(range(0, n)),
    ({ n }) => from.events(announcer(n), 'item', { endsOn: 'end', failsOn: null }),
    ({ n }) => from.generator(0, (i, emitter) => (i < n ? emitter.emit(i) : emitter.complete(), i + 1)),
    ({ n }) => from.publisher(handWritten(n)),
    ({ n }) => from.converter((items: number[]) => from.iterable(items), list(n)),
    ({ n }) => Multi.createBy().repeating().supplier(() => 1).atMost(n),
    ({ n }) => by.repeating().supplier(counter, (state) => state.next++).until((i) => i >= n),
    ({ n }) => by.repeating().uni(() => soon(1)).withDelay('1ms').atMost(n),
    ({ n }) => by.repeating().uni(() => now(1)).indefinitely().select().first(n),
    ({ n }) => (n ? by.repeating().uni(counter, (state) => soon(++state.next)).whilst((i) => i < n) : from.empty()),
    ({ n }) => by.repeating().pages<number>((page = 0) => (page < n ? soon(page + 1) : null)),
    ({ n }) => later(1).repeat().atMost(n),
    ({ n }) => later(n).onItem().transformToMulti(list),
    ({ n }) => now(n).onItem().ifNotNull().transformToMulti(list),
    ({ n }) => now(list(n)).onItem().disjoint(),
  ),
  ...rows(
    { isSource: true, options: { maxLength: 1 } },
    ({ n }) => (n ? from.item(() => 1) : from.empty()),
    ({ n }) => from.optional(n ? 1 : null),
    ({ n }) => from.uni(now(n ? 1 : null)),
    ({ n }) => from.promise(() => soon(n ? 1 : null)),
    ({ n }) => later(1).map((item) => (n ? item : null)).toMulti(),
  ),
  ...rows({ isSource: true, options: NO_ITEMS }, () => from.empty()),
  ...rows({ isSource: true, options: { ...NO_ITEMS, skip: NEVER_COMPLETES } }, () => from.nothing()),
  ...rows(
    { isSource: true, options: { ...NO_ITEMS, skip: NEVER_COMPLETES, failing: () => failed } },
    () => from.failure(failure),
  ),
  ...rows(
    { isSource: true, options: { hot: true } },
    ({ n }) => from.ticks().every('10ms').select().first(n),
    ({ n, clock }) => from.ticks().startingAfter('5ms').onExecutor(clock).every('10ms').select().first(n),
  ),

  // Sources that are made of other streams
  ...rows(
    {},
    ({ n, of }) => from.deferred(() => of(n)),
    ({ n, of }) => from.context(() => of(n)),
    ({ n, of }) => from.publisher(of(n).convert().toPublisher()),
    ({ n, of }) => from.resource(() => n, of).withFinalizer(noop),
    ({ n, of }) => from.resourceFromUni(() => soon(n), of).withFinalizer(done, done, done),
    ({ n, of }) => Multi.concat().streams(of(half(n)), of(rest(n))),
    ({ n, of }) => by.concatenating().collectFailures().streams([of(half(n)), of(0), of(rest(n))]),
    ({ n, of }) => Multi.merge().streams(of(half(n)), of(rest(n))),
    ({ n, of }) => by.merging().collectFailures().withConcurrency(2).withRequests(2).streams(of(half(n)), of(0), of(rest(n))),
    ({ n, of }) => Multi.zip().streams(of(n), of(n)).asTuple(),
    ({ n, of }) => by.combining().streams(of(n), of(n + 2)).collectFailures().using((a, b) => a + b),
    ({ n, of }) => by.combining().streams([of(n), of(n), of(n)]).using((items) => items),
    ({ n, of }) => by.combining().streams(from.item(1), of(n)).latestItems().asTuple(),
    ({ n, of }) => by.replaying().ofMulti(of(n)),
    ({ n, of }) => by.replaying().upTo(1000).ofSeedAndMulti(list(half(n)), of(rest(n))),
  ),

  // Multi itself
  ...rows(
    {},
    ({ n, of }) => of(n).map(String),
    ({ n, of }) => of(2 * n).filter(isEven),
    ({ n, of }) => of(n).invoke(noop),
    ({ n, of }) => of(n).call(later),
    ({ n, of }) => of(n).flatMap((i) => [i]),
    ({ n, of }) => of(n).concatMap((i) => later(i).toMulti()),
    ({ n, of }) => of(n).cache(),
    ({ n, of }) => of(n).split(['all'], () => 'all').get('all'),
    ({ n, of }) => of(n).capDemandsTo(2),
    ({ n, of }) => of(n).capDemandsUsing(() => 1),
    ({ n, of, clock }) => of(n).emitOn(clock),
    ({ n, of, clock }) => of(n).emitOn(clock, 1),
    ({ n, of, clock }) => of(n).runSubscriptionOn(clock),
    ({ n, of }) => of(n).log(),
    ({ n, of }) => of(n).named('numbers'),
    ({ n, of }) => of(n).withContext((multi) => multi),
    ({ n, of }) => of(n).attachContext(),
    ({ n, of }) => of(n).plug((multi) => multi),
    ({ n, of }) => of(n).select().until(new AbortController().signal),
    ({ n, of }) => of(n).map((i) => `${i}\n`).plug(lines()),
    ({ n, of }) => from.observable(of(n).convert().toObservable()),
    ({ n, of }) => from.readableStream(() => of(n).convert().toReadableStream()),
  ),
  ...rows({ needsSlowUpstream: true, options: { hot: true } }, ({ n, of }) => of(n).toHotStream()),

  // onItem()
  ...rows(
    {},
    ({ n, of }) => of(n).onItem().transform(String),
    ({ n, of }) => of(n).onItem().invoke(noop),
    ({ n, of }) => of(n).onItem().call(soon),
    ({ n, of }) => of(n).map(() => failure).onItem().castTo(Error),
    ({ n, of }) => of(2 * n).onItem().transformToOptional((i) => (isEven(i) ? i : null)),
    ({ n, of }) => of(rest(n)).onItem().transformToIterable((i) => (i < half(n) ? [i, i] : [i])),
    ({ n, of }) => of(1).map(() => list(n)).onItem().disjoint(),
    ({ n, of }) => of(n).onItem().transformToUniAndMerge(later),
    ({ n, of }) => of(n).onItem().transformToUniAndConcatenate(soon),
    ({ n, of }) => of(2).onItem().transformToMultiAndMerge((i) => of(i ? half(n) : rest(n))),
    ({ n, of }) => of(2).onItem().transformToMultiAndConcatenate((i) => of(i ? half(n) : rest(n))),
    ({ n, of }) => of(n).onItem().transformToUni(later).merge(2),
    ({ n, of }) => of(n).onItem().transformToUni(later).collectFailures().concatenate(),
    ({ n, of }) => of(n).onItem().transformToUni(later).mergeOrdered(3),
    ({ n, of }) => of(n).onItem().transformToUni(later).mergeByKey(isEven, 3),
    ({ n, of }) => of(2).onItem().transformToMulti((i) => of(i ? half(n) : rest(n))).withRequests(2).collectFailures().merge(),
    ({ n, of }) => of(2).onItem().transformToMulti((i) => of(i ? half(n) : rest(n))).mergeOrdered(),
    ({ n, of }) => of(2).onItem().transformToMulti((i) => of(i ? half(n) : rest(n))).mergeByKey(isEven),
    ({ n, of }) => of(2).onItem().transformToMulti((i) => (i ? of(n) : never)).switchToLatest(),
    ({ n, of }) => of(2).onItem().transformToMulti((i) => of(i ? 0 : n)).ignoreWhileBusy(),
    ({ n, of }) => of(n).plug(index()),
    ({ n, of }) => of(n).plug(median()),
    ({ n, of }) => of(n).plug(max()),
    ({ n, of }) => of(n).plug(min((a, b) => b - a)),
    ({ n, of }) => of(n).plug(top(3)),
    ({ n, of }) => (n ? of(n).plug(count()) : from.empty()),
    ({ n, of }) => (n ? of(n).plug(sum()) : from.empty()),
    ({ n, of }) => (n ? of(n).plug(average()) : from.empty()),
    ({ n, of }) => (n ? of(n).plug(statistics()) : from.empty()),
    ({ n, of }) => (n ? of(n).plug(occurrence()) : from.empty()),
    ({ n, of }) => of(n).onItem().scan((a, b) => a + b),
    ({ n, of }) => (n ? of(n - 1).onItem().scan(0, (a, b) => a + b) : from.empty()),
    ({ n, of }) => of(2 * n).onItem().gather(Gatherers.window(2)),
    ({ n, of }) => of(n).onItem().gather(Gatherers.scan(0, (a, b) => a + b)),
    ({ n, of }) => of(n).onItem().gather().into((): number[] => []).accumulate((held, i) => [...held, i])
      .extract((held) => (held.length > 1 ? [held.slice(1), held[0]] : null)).finalize((held) => held[0]),
  ),
  ...rows({ options: NO_ITEMS }, ({ of }) => of(3).onItem().ignore()),
  ...rows({ options: { ...NO_ITEMS, skip: NEVER_COMPLETES } }, ({ of }) => of(3).onItem().failWith(failure)),

  // onFailure()
  ...rows(
    {},
    ({ n, of }) => of(n).onFailure().invoke(noop),
    ({ n, of }) => of(n).onFailure().call(done),
    ({ n, of }) => of(n).onFailure().transform(() => failure),
    ({ n, of }) => of(half(n)).onCompletion().fail().onFailure().recoverWithMulti(of(rest(n))),
    (given) => flaky(given).onFailure().retry().atMost(1),
    (given) => flaky(given).onFailure().retry().withBackOff('5ms').withJitter(0).withExecutor(given.clock).onRetry(noop).atMost(2),
    (given) => flaky(given).onFailure().retry().withBackOff('5ms').expireIn('1h'),
    (given) => flaky(given).onFailure().retry().withBackOff('5ms').within('1h').atMost(1),
    (given) => flaky(given).onFailure().retry().withRetryAfter(() => '5ms').atMost(1),
    (given) => flaky(given).onFailure().retry().withBudget(new RetryBudget()).atMost(1),
    (given) => flaky(given).onFailure().retry().withBackOff('5ms').expireAt(given.clock.now() + 3_600_000),
    (given) => flaky(given).onFailure().retry().whilst((_failure, retry) => soon(retry < 3)),
    (given) => flaky(given).onFailure().retry().until((_failure, retry) => retry < 3),
  ),
  ...rows(
    { hidesFailure: true },
    ({ n, of }) => (n ? of(n - 1).onCompletion().fail().onFailure().recoverWithItem(1) : from.empty()),
    ({ n, of }) => of(n).onCompletion().fail().onFailure().recoverWithCompletion(),
    (given) => flaky(given).onFailure().retry().indefinitely(),
    (given) => flaky(given).onFailure().retry().resetOnItem().atMost(1),
    (given) => flaky(given).onFailure().retry().when((failures) => failures.call(done)),
  ),

  // The other events
  ...rows(
    {},
    ({ n, of }) => of(n).onCompletion().invoke(noop),
    ({ n, of }) => of(n).onCompletion().call(done),
    ({ n, of }) => of(half(n)).onCompletion().continueWith(...list(rest(n))),
    ({ n, of }) => of(half(n)).onCompletion().switchTo(() => of(rest(n))),
    ({ n, of }) => of(half(n)).onCompletion().switchToEmitter(emitAll(rest(n))),
    ({ n, of }) => of(0).onCompletion().ifEmpty().switchTo(of(n)),
    ({ n, of }) => (n ? of(n).onCompletion().ifEmpty().failWith(failure) : from.empty()),
    ({ n, of }) => of(n).onCancellation().invoke(noop),
    ({ n, of }) => of(n).onCancellation().call(done),
    ({ n, of }) => of(n).onSubscription().invoke(noop),
    ({ n, of }) => of(n).onSubscription().call(done),
    ({ n, of }) => of(rest(n)).onSubscription().startWith(...list(half(n))),
    ({ n, of }) => of(n).onTermination().invoke(noop),
    ({ n, of }) => of(n).onTermination().call(done),
    ({ n, of }) => of(n).onRequest().invoke(noop),
    ({ n, of }) => of(n).onRequest().call(done),
  ),

  // ifNoItem()
  ...rows(
    {},
    ({ n, of }) => of(n).ifNoItem().after('1h').fail(),
    ({ n, of, clock }) => of(n).ifNoItem().after('1h').on(clock).failWith(failure),
    ({ n, of }) => Multi.concat().streams(of(n), never).ifNoItem().after('1s').recoverWithCompletion(),
    ({ n, of }) => never.ifNoItem().after('1s').recoverWithMulti(of(n)),
    ({ n, of }) => never.ifNoItem().after('1s').gracefully().recoverWithMulti(of(n)),
  ),

  // onOverflow(), and demand
  ...rows(
    {},
    ({ n, of }) => of(n).onOverflow().buffer(1000),
    ({ n, of }) => of(n).onOverflow().bufferUnconditionally(),
    ({ n, of, clock }) => of(n).paceDemand().on(clock).using(new FixedDemandPacer(2, '25ms')),
    ({ n, of }) => of(n).pauseDemand().bufferSize(10).bufferStrategy('buffer').using(new DemandPauser()),
    ({ n, of, clock }) => of(n).pauseDemand().paused().bufferUnconditionally().using(resumedSoon(clock)),
    ({ n, of, clock }) => of(n).pauseDemand().paused().lateSubscription().using(resumedSoon(clock)),
  ),
  ...rows(
    { options: { hot: true } },
    ({ n, of }) => of(n).onOverflow().buffer(2),
    ({ n, of }) => of(n).onOverflow().invoke(noop).drop(),
    ({ n, of }) => of(n).onOverflow().call(done).drop(),
    ({ n, of }) => of(n).onOverflow().dropPreviousItems(),
  ),

  // select() and skip()
  ...rows(
    {},
    ({ n, of }) => of(n).select().first(n + 1),
    ({ n, of }) => of(n).select().first((i) => i < n),
    ({ n, of }) => of(n).select().first('1h'),
    ({ n, of }) => of(n + 2).select().last(n),
    ({ n, of }) => of(2 * n).select().where(isEven),
    ({ n, of }) => of(2 * n).select().when((i) => soon(isEven(i))),
    ({ n, of }) => of(2 * n).select().distinct(half),
    ({ n, of }) => of(n).select().until(never),
    ({ n, of }) => of(n + 2).skip().first(2),
    ({ n, of }) => of(n + 2).skip().first((i) => i < 2),
    ({ n, of }) => of(n + 2).skip().last(2),
    ({ n, of }) => of(2 * n).map(half).skip().repetitions(),
    ({ n, of }) => of(2 * n).skip().where(isEven),
    ({ n, of }) => of(2 * n).skip().when((i) => soon(isEven(i))),
    ({ n, of }) => of(n).skip().until(from.item(1)),
  ),
  ...rows(
    { hidesFailure: true },
    ({ n, of }) => of(n + 2).select().first(n),
    ({ n, of }) => of(n + 2).select().first((i) => i < n),
    ({ n, of }) => of(2 * n + 4).select().where(isEven, n),
  ),
  ...rows({ needsSlowUpstream: true }, ({ n, of }) => of(n).skip().first('5ms')),
  ...rows(
    { needsSlowUpstream: true, options: { hot: true } },
    ({ n, of }) => of(n).select().debounced('3ms'),
    ({ n, of }) => of(n).select().throttled('3ms'),
    ({ n, of }) => of(n).select().sampled('3ms'),
  ),

  // group() and broadcast()
  ...rows(
    {},
    ({ n, of }) => of(n).group().by((i) => i),
    ({ n, of }) => of(n).group().by(isEven).flatMap((group) => group),
    ({ n, of }) => of(2 * n).group().intoLists().of(2),
    ({ n, of }) => of(n).group().intoLists().of(2, 1),
    ({ n, of }) => of(3 * n).group().intoLists().of(2, 3),
    ({ n, of }) => of(2 * n).group().intoLists().of(2, '1h'),
    ({ n, of }) => of(2 * n).group().intoMultis().of(2),
    ({ n, of }) => of(n).group().intoMultis().of(2, 1),
    ({ n, of }) => of(n).group().intoMultis().of(2).concatMap((window) => window),
    ({ n, of }) => of(n).group().intoMultis().every('25ms').concatMap((window) => window),
    ({ n, of }) => of(n).group().intoLists().every('25ms', true).onItem().disjoint(),
    ({ n, of }) => of(n).broadcast().toAllSubscribers(),
    ({ n, of }) => of(n).broadcast().withCancellationAfterLastSubscriberDeparture().toAtLeast(1),
  ),
  ...rows(
    { needsSlowUpstream: true, options: { hot: true } },
    ({ n, of }) => of(n).group().intoLists().every('3ms'),
  ),
];

/** The methods that make no stream of their own, by the reason. */
export const NOT_OPERATORS: Readonly<Record<string, readonly string[]>> = {
  'gives a Uni': ['AbstractMulti.collect', 'MultiCollect.*', 'AbstractMulti.toUni', 'MultiOnItem.ignoreAsUni'],
  'runs the stream': [
    'AbstractMulti.subscribe',
    'MultiSubscribe.*',
    'AbstractMulti.forEach',
    'AbstractMulti.Symbol.asyncIterator',
  ],
  'can be read only once, so its row calls it for each subscription': ['MultiConvert.toReadableStream'],
  "gives whatever the caller's function does": ['AbstractMulti.stage', 'MultiConvert.with'],
  'reads a value': ['GroupedMulti.key'],
  'prints it': ['AbstractMulti.toJSON', 'AbstractMulti.nodejs.util.inspect.custom'],
};
