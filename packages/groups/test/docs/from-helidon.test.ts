import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BackOff, Infrastructure, Multi, NoSuchElementException, Schedulers, Uni } from 'mutiny-ts';
import type { BackOffPolicy, Cancellable, Subscription } from 'mutiny-ts';
import ts from 'typescript';

// Runs the code in each row of docs/coming-from/helidon.md, and compares a trace of what happens with the row's cases below.
// In a trace, `|` is completion, `!x` a failure, `=x` the item of a Uni, `~x` the value of a promise, `name(x)` a call
// of a spy, and `@n` says that the clock has moved to n ms. What still runs after a second is cancelled.

const page = readFileSync(join(__dirname, '../../../../docs/coming-from/helidon.md'), 'utf8');
const helpers = [...page.matchAll(/^```ts\n(.*?)^```/gms)]
  .map(([, code]) => ts.transpile(code.replace(/^import .*/gm, ''), { target: ts.ScriptTarget.ES2022 }))
  .join('\n');

const rows = page
  .split('\n')
  .filter((line) => line.startsWith('|') && !/^\| (Helidon |-)/.test(line))
  .map((line) => line.split('|').map((cell) => cell.trim()))
  .map(([, helidon, here]) => ({ helidon: helidon.replaceAll('`', ''), here }));

let trace: string[];
let lastTime: number;

function note(event: string): void {
  if (Date.now() !== lastTime) trace.push(`@${(lastTime = Date.now())}`);
  trace.push(event);
}

function show(value: unknown): string {
  if (value instanceof Error) return value.name === 'Error' ? value.message : value.name;
  return Array.isArray(value) ? `[${value.map(show).join()}]` : String(value);
}

const noteFailure = (failure: unknown) => note(`!${show(failure)}`);

/** Notes its calls, with the first `arity` arguments. */
const spy =
  (name: string, arity = 1) =>
  (...args: unknown[]) =>
    note(`${name}(${args.slice(0, arity).map(show).join()})`);

const boom = new Error('boom');
const of = <T>(...items: T[]) => Multi.createFrom().items(...items);
const failing = <T>(...items: T[]) =>
  of(...items)
    .onCompletion()
    .failWith(boom);
const just = <T>(item: T) => Uni.createFrom().item(item);
const late = <T>(item: T, millis: number) => just(item).onItem().delayIt().by(millis);
const resolvesLate = <T>(item: T, millis: number) => new Promise<T>((resolve) => setTimeout(resolve, millis, item));
const ticks = Multi.createFrom().ticks().startingAfter(300).every(300);
const empty = just(null);
const broken = Uni.createFrom().failure(boom);
const silent = Uni.createFrom().nothing().onCancellation().invoke(spy('cancelled', 0));
const attempt = broken.onSubscription().invoke(() => note('try'));
const double = (n: number) => n * 2;
const add = (a: number, b: number) => a + b;
const push = (list: unknown[], item: unknown) => void list.push(item);
const twiceThen = (last: Multi<unknown>) => (_: unknown, retries: number) =>
  retries < 2 ? late(0, 100).toMulti() : last;
const spyOnLog = () => Infrastructure.setOperatorLogger((id, event) => event === 'onItem' && note(`log:${id}`));

/** Requests one item at once, and two more after 950 ms. */
const slowSubscriber = {
  onSubscribe(subscription: Subscription) {
    subscription.request(1);
    setTimeout(() => subscription.request(2), 950);
  },
  onNext: spy('next'),
  onError: spy('error'),
  onComplete: spy('complete'),
};

/** The names that a row may use, unless its case gives them other values. */
const defaults = {
  BackOff,
  Multi,
  NoSuchElementException,
  Uni,
  multi: of(1, 2, 3),
  uni: just(1),
  item: 9,
  failure: boom,
  n: 2,
  time: 100,
  name: 'orders',
  callback: spy('callback'),
  scheduler: { now: Date.now, schedule: (task: () => void) => Schedulers.timer.schedule(task, 5) },
  onNext: spy('next'),
  onError: spy('error'),
  onComplete: spy('complete'),
  subscriber: slowSubscriber,
};

type Names = Record<string, unknown>;
/** The expected trace; the names to run the row with; and what to make of the row's value before it is observed. */
type Case = [expected: string, names?: Names | (() => Names), use?: (value: any) => unknown];

const retriesUnder = (policy: BackOffPolicy) => attempt.onFailure().retry().withBackOff(policy).atMost(4);
const twice = (multi: Multi<unknown>) => Multi.concat().streams(multi, multi);
const readSlowly = (multi: Multi<unknown>) => multi.subscribe(slowSubscriber);
const logged = (multi: unknown) => (spyOnLog(), multi);

function* closing() {
  try {
    yield* [1, 2, 3];
  } finally {
    note('closed');
  }
}

function polling(...results: unknown[]): Uni<unknown> {
  return Uni.createFrom().deferred(() => (results.length > 0 ? just(results.shift()) : Uni.createFrom().nothing()));
}

const expectations: Record<string, Case[]> = {
  'Multi.just(a, b)': [['1 2 |', { a: 1, b: 2 }]],
  'Multi.just(collection)': [['1 2 |', { collection: [1, 2] }]],
  'Multi.singleton(item)': [['9 |'], ['4 |', { item: () => 4 }]],
  'Multi.empty()': [['|']],
  'Multi.never()': [['']],
  'Multi.error(failure)': [['!boom']],
  'Multi.defer(supplier)': [['made 1 made 1 |', { supplier: () => (note('made'), of(1)) }, twice]],
  'Multi.range(start, count)': [
    ['5 6 7 |', { start: 5, count: 3 }],
    ['|', { start: 5, count: 0 }],
  ],
  'Multi.rangeLong(start, count)': [['4294967296 4294967297 |', { start: 2 ** 32, count: 2 }]],
  'Multi.create(iterable)': [['1 2 1 2 |', { iterable: new Set([1, 2]) }, twice]],
  'Multi.create(stream)': [
    ['1 2 3 closed !IllegalStateException', () => ({ generator: closing() }), twice],
    ['closed =1', () => ({ generator: closing() }), (multi) => multi.toUni()],
  ],
  'Multi.create(publisher)': [['1 2 |', { publisher: { subscribe: (s: any) => of(1, 2).subscribe(s) } }]],
  'Multi.create(single)': [['1 |'], ['|', { uni: empty }]],
  'Multi.create(stage)': [
    ['1 |', { promise: Promise.resolve(1) }],
    ['!NoSuchElementException', { promise: Promise.resolve(null) }],
  ],
  'Multi.create(stage, true)': [
    ['1 |', { promise: Promise.resolve(1) }],
    ['|', { promise: Promise.resolve(null) }],
  ],
  'Multi.concat(a, b, …)': [['@100 1 2 3 |', { a: late(1, 100).toMulti(), b: of(2), c: of(3) }]],
  'Multi.concatArray(publishers)': [['1 2 3 |', { publishers: [of(1, 2), of(3)] }]],
  'Multi.timer(time, …)': [['@100 0 |']],
  'Multi.interval(period, …)': [
    ['@300 0 @600 1 @900 2', { period: 300 }],
    ['@300 next(0) @600 error(BackPressureFailure)', { period: 300 }, readSlowly],
  ],
  'Multi.interval(delay, period, …)': [['@50 0 @450 1 @850 2', { delay: 50, period: 400 }]],
  'Multi.interval(…), slow subscriber': [['@300 next(0) @950 next(1) next(2)', { ticks }, readSlowly]],

  'multi.map(f)': [['2 4 6 |', { f: double }]],
  'multi.flatMap(f)': [['@100 3 @200 2 @300 1 |', { f: (n: number) => late(n, 400 - n * 100).toMulti() }]],
  'multi.flatMap(f, concurrency, false, prefetch)': [
    ['@100 1 2 @200 3 |', { f: (n: number) => late(n, 100).toMulti(), concurrency: 2, prefetch: 4 }],
    ['1 !boom', { f: (n: number) => failing(n), concurrency: 2, prefetch: 4 }],
  ],
  'multi.flatMap(f, concurrency, true, prefetch)': [
    [
      '1 2 3 !CompositeException',
      {
        f: (n: number) =>
          of(n)
            .onCompletion()
            .failWith(new Error(`${n}`)),
        concurrency: 2,
        prefetch: 4,
      },
    ],
  ],
  'multi.flatMapCompletionStage(f)': [['@100 1 @300 3 |', { f: (n: number) => resolvesLate(n === 2 ? null : n, 100) }]],
  'multi.flatMapIterable(f)': [['1 1 2 2 3 3 |', { f: (n: number) => [n, n] }]],
  'multi.flatMapIterable(f, prefetch)': [
    ['read(1) =1', { multi: of(1, 2, 3).invoke(spy('read')), f: (n: number) => [n, n] }, (multi) => multi.toUni()],
  ],
  'multi.flatMapOptional(f)': [['1 3 |', { f: (n: number) => (n === 2 ? null : n) }]],
  'multi.filter(predicate)': [['1 3 |', { predicate: (n: number) => n !== 2 }]],
  'multi.distinct()': [
    ['1 2 |', { multi: of(1, 2, 1) }],
    ['[1] [1] |', { multi: of([1], [1]) }],
  ],
  'multi.limit(n)': [['1 2 |']],
  'multi.takeWhile(predicate)': [['1 |', { predicate: (n: number) => n !== 2 }]],
  'multi.takeUntil(other)': [
    ['@300 0 @500 |', { multi: ticks, other: late(0, 500).toMulti() }],
    ['@300 0 @500 |', { multi: ticks, other: late(null, 500).toMulti() }],
  ],
  'multi.skip(n)': [['3 |']],
  'multi.dropWhile(predicate)': [['2 3 |', { predicate: (n: number) => n !== 2 }]],
  'multi.compose(f)': [['2 4 6 |', { f: (multi: Multi<number>) => multi.map(double) }]],
  'multi.to(f)': [['=3', { f: (multi: Multi<number>) => multi.collect().count() }]],
  'multi.observeOn(executor)': [['@5 1 2 !boom', { multi: failing(1, 2) }]],
  'multi.observeOn(executor, size, delayError)': [
    ['request(8) @5 1 2 !boom', { multi: failing(1, 2).onRequest().invoke(spy('request')), size: 8 }],
  ],

  'multi.defaultIfEmpty(item)': [['1 2 3 |'], ['9 |', { multi: of() }]],
  'multi.defaultIfEmpty(supplier)': [
    ['1 2 3 |', { supplier: spy('supplier') }],
    ['9 |', { multi: of(), supplier: () => 9 }],
  ],
  'multi.switchIfEmpty(other)': [
    ['1 2 3 |', { other: of(8, 9) }],
    ['8 9 |', { multi: of(), other: of(8, 9) }],
  ],
  'multi.onCompleteResume(item)': [['1 2 3 9 |']],
  'multi.onCompleteResumeWith(other)': [['1 2 3 8 9 |', { other: of(8, 9) }]],
  'multi.onErrorResume(f)': [['1 boom |', { multi: failing(1), f: show }]],
  'multi.onErrorResumeWith(f)': [['1 boom 9 |', { multi: failing(1), f: (e: Error) => of(e.message, '9') }]],
  'multi.retry(n)': [['1 1 1 !boom', { multi: failing(1) }]],
  'multi.retry(predicate)': [
    ['1 1 1 !boom', { multi: failing(1), predicate: (e: Error, n: number) => e === boom && n < 2 }],
  ],
  'multi.retryWhen(f)': [
    ['1 @100 1 @200 1 1 @300 1 @400 1 |', { multi: failing(1), f: twiceThen(of()) }, twice],
    ['1 @100 1 @200 1 !enough', { multi: failing(1), f: twiceThen(Multi.createFrom().failure(new Error('enough'))) }],
  ],
  'multi.timeout(time, …)': [
    ['@100 !TimeoutException', { multi: ticks }],
    ['next(1) @950 next(2) next(3) complete()', {}, readSlowly],
  ],
  'multi.timeout(time, …, other)': [['@100 9 |', { multi: ticks, other: of(9) }]],

  'multi.peek(callback)': [['callback(1) 1 |', { multi: of(1) }]],
  'multi.onComplete(callback)': [['1 2 3 callback() |'], ['!boom', { multi: failing() }]],
  'multi.ifEmpty(callback)': [['1 2 3 |'], ['callback() |', { multi: of() }]],
  'multi.onError(callback)': [['1 callback(boom) !boom', { multi: failing(1) }]],
  'multi.onCancel(callback)': [['1 2 3 |'], ['@1000 callback()', { multi: Multi.createFrom().nothing() }]],
  'multi.onTerminate(callback)': [
    ['1 2 3 end(null,false) |', { callback: spy('end', 2) }],
    ['end(boom,false) !boom', { multi: failing(), callback: spy('end', 2) }],
    ['@1000 end(null,true)', { multi: Multi.createFrom().nothing(), callback: spy('end', 2) }],
  ],
  'multi.log()': [['log:Multi.0 1 |', { multi: of(1) }, logged]],
  'multi.log(level)': [['log:Multi.0 1 |', { multi: of(1) }, logged]],
  'multi.log(level, name)': [['log:orders.0 1 |', { multi: of(1) }, logged]],
  'multi.log(level, trace)': [['log:orders.0 1 |', { multi: of(1) }, logged]],

  'multi.first()': [['=1'], ['=null', { multi: of() }]],
  'multi.collectList()': [['=[1,2,3]']],
  'multi.collect(supplier, accumulator)': [['=[1,2,3]', { supplier: () => [], accumulator: push }]],
  'multi.collect(collector)': [
    ['=6', { newCollector: (sum = 0) => ({ collect: (n: number) => (sum += n), value: () => sum }) }],
  ],
  'multi.collectStream(collector)': [
    ['=1+2+3', { supplier: () => [], accumulator: push, finisher: (list: number[]) => list.join('+') }],
  ],
  'multi.reduce(reducer)': [
    ['=6', { reducer: add }],
    ['=null', { multi: of(), reducer: add }],
  ],
  'multi.reduce(supplier, reducer)': [
    ['=16', { supplier: () => 10, reducer: add }],
    ['=16', { supplier: 10, reducer: add }],
  ],
  'multi.forEach(callback)': [['callback(1) callback(2) callback(3) ~undefined']],
  'multi.forEachCompletionStage(f)': [
    ['1 @100 2 @200 3 @300 ~undefined', { f: (n: number) => (note(`${n}`), resolvesLate(n, 100)) }],
  ],
  'multi.ignoreElements()': [['=undefined'], ['!boom', { multi: failing(1) }]],

  'Single.just(item)': [['=9'], ['=4', { item: () => 4 }]],
  'Single.empty()': [['=null']],
  'Single.never()': [['']],
  'Single.error(failure)': [['!boom']],
  'Single.defer(supplier)': [
    ['made 1 made 1 |', { supplier: () => (note('made'), just(1)) }, (uni) => twice(uni.toMulti())],
  ],
  'Single.create(stage)': [
    ['=1', { promise: Promise.resolve(1) }],
    ['!NoSuchElementException', { promise: Promise.resolve(null) }],
  ],
  'Single.create(stage, true)': [
    ['=1', { promise: Promise.resolve(1) }],
    ['=null', { promise: Promise.resolve(null) }],
  ],
  'Single.create(publisher)': [
    ['=1', { publisher: of(1) }],
    ['=null', { publisher: of() }],
    ['!boom', { publisher: of(1, 2), tooMany: boom }],
  ],
  'Single.create(single)': [['=1']],
  'Single.timer(time, …)': [['@100 =0']],

  'single.map(f)': [
    ['=2', { f: double }],
    ['=null', { uni: empty, f: double }],
  ],
  'single.flatMap(f)': [
    ['1 1 |', { f: (n: number) => of(n, n) }],
    ['|', { uni: empty, f: () => of(9) }],
  ],
  'single.flatMapIterable(f)': [
    ['1 1 |', { f: (n: number) => [n, n] }],
    ['|', { uni: empty, f: () => [9] }],
  ],
  'single.flatMapSingle(f)': [
    ['=2', { f: (n: number) => just(n * 2) }],
    ['=null', { uni: empty, f: () => just(9) }],
  ],
  'single.flatMapCompletionStage(f)': [
    ['=2', { f: async (n: number) => n * 2 }],
    ['=null', { uni: empty, f: async () => 9 }],
  ],
  'single.flatMapOptional(f)': [
    ['=2', { f: double }],
    ['=null', { f: () => null }],
    ['=null', { uni: empty, f: double }],
  ],
  'single.toOptionalSingle()': [['=1'], ['=null', { uni: empty }]],
  'single.takeUntil(other)': [
    ['@100 =1', { uni: late(1, 100), other: ticks }],
    ['@300 cancelled() =null', { uni: silent, other: ticks }],
  ],
  'single.compose(f)': [['=2', { f: (uni: Uni<number>) => uni.map(double) }]],
  'single.to(f)': [['1 |', { f: (uni: Uni<number>) => uni.toMulti() }]],
  'single.observeOn(executor)': [['@5 =1']],

  'single.defaultIfEmpty(item)': [['=1'], ['=9', { uni: empty }]],
  'single.defaultIfEmpty(supplier)': [
    ['=1', { supplier: spy('supplier') }],
    ['=9', { uni: empty, supplier: () => 9 }],
  ],
  'single.switchIfEmpty(other)': [
    ['=1', { other: just(9) }],
    ['=9', { uni: empty, other: just(9) }],
  ],
  'single.onCompleteResume(item)': [['1 9 |'], ['9 |', { uni: empty }]],
  'single.onCompleteResumeWith(other)': [['1 8 9 |', { other: of(8, 9) }]],
  'single.onCompleteResumeWithSingle(f)': [
    ['=[1]', { f: (n: unknown) => just([n]) }],
    ['=[null]', { uni: empty, f: (n: unknown) => just([n]) }],
  ],
  'single.onErrorResume(f)': [['=boom', { uni: broken, f: show }]],
  'single.onErrorResumeWithSingle(f)': [['=boom', { uni: broken, f: (e: Error) => just(e.message) }]],
  'single.onErrorResumeWith(f)': [['boom 9 |', { uni: broken, f: (e: Error) => of(e.message, '9') }]],
  'single.retry(n)': [['try try try !boom', { uni: attempt }]],
  'single.retry(predicate)': [
    ['try try try !boom', { uni: attempt, predicate: (e: Error, n: number) => e === boom && n < 2 }],
  ],
  'single.retryWhen(f)': [['try @100 try @200 try =null', { uni: attempt, f: twiceThen(of()) }]],
  'single.timeout(time, …)': [['=1'], ['@100 cancelled() !TimeoutException', { uni: silent }]],
  'single.timeout(time, …, other)': [['@100 cancelled() =9', { uni: silent, other: just(9) }]],

  'single.peek(callback)': [['callback(1) =1'], ['=null', { uni: empty }]],
  'single.onComplete(callback)': [['callback() =1'], ['callback() =null', { uni: empty }], ['!boom', { uni: broken }]],
  'single.ifEmpty(callback)': [['=1'], ['callback() =null', { uni: empty }]],
  'single.onError(callback)': [['callback(boom) !boom', { uni: broken }]],
  'single.onCancel(callback)': [['=1'], ['@1000 cancelled() callback()', { uni: silent }]],
  'single.onTerminate(callback)': [
    ['end(1,null,false) =1', { callback: spy('end', 3) }],
    ['end(null,boom,false) !boom', { uni: broken, callback: spy('end', 3) }],
    ['@1000 cancelled() end(null,null,true)', { uni: silent, callback: spy('end', 3) }],
  ],
  'single.log(), log(level)': [['log:Uni.0 =1', {}, logged]],
  'single.log(level, name), log(level, trace)': [['log:orders.0 =1', {}, logged]],

  'single.await(), get()': [['~1'], ['~null', { uni: empty }], ['!boom', { uni: broken }]],
  'single.await(time), get(time, unit)': [['~1'], ['@100 cancelled() !TimeoutException', { uni: silent }]],
  'single.toStage()': [['~1'], ['!NoSuchElementException', { uni: empty }]],
  'single.toStage(true), toCompletableFuture()': [['~1'], ['~null', { uni: empty }]],
  'single.forSingle(callback)': [['callback(1) ~undefined']],
  'single.ignoreElement()': [['~undefined'], ['!boom', { uni: broken }]],
  'single.cancel()': [['cancelled()', { uni: silent }]],

  'single.thenApply(f)': [['=2', { f: double }]],
  'single.thenApplyAsync(f, executor)': [['@5 f(1) =undefined', { f: spy('f') }]],
  'single.thenAccept(callback), thenRun': [['callback(1) =undefined']],
  'single.thenCompose(f)': [['=2', { f: async (n: number) => n * 2 }]],
  'single.thenCombine(other, f)': [
    ['@100 =3', { other: late(2, 100), f: add }],
    ['cancelled() !boom', { uni: silent, other: broken, f: add }],
  ],
  'single.thenAcceptBoth(other, callback), runAfterBoth': [
    ['both(1,2) =undefined', { other: just(2), callback: spy('both', 2) }],
  ],
  'single.applyToEither(other, f)': [['@100 cancelled() =4', { uni: silent, other: late(2, 100), f: double }]],
  'single.acceptEither(other, callback), runAfterEither': [
    ['@100 callback(2) =undefined', { uni: late(1, 200), other: late(2, 100) }],
  ],
  'single.handle(f)': [
    ['f(1,null) =undefined', { f: spy('f', 2) }],
    ['f(null,boom) =undefined', { uni: broken, f: spy('f', 2) }],
  ],
  'single.whenComplete(callback)': [
    ['end(1,null) =1', { callback: spy('end', 2) }],
    ['end(null,boom) !boom', { uni: broken, callback: spy('end', 2) }],
  ],
  'single.exceptionally(f)': [['=boom', { uni: broken, f: show }]],
  'single.exceptionallyAccept(callback)': [['=1'], ['callback(boom) =null', { uni: broken }]],

  'multi.subscribe(onNext)': [['next(1) next(2) next(3)']],
  'multi.subscribe(onNext, onError)': [['next(1) error(boom)', { multi: failing(1) }]],
  'multi.subscribe(onNext, onError, onComplete)': [['next(1) next(2) next(3) complete()']],
  'multi.subscribe(…, onSubscribe)': [['next(1) next(2)', { onSubscribe: (s: Subscription) => s.request(2) }]],
  'multi.subscribe(subscriber)': [['next(1) @950 next(2) next(3) complete()']],
  'single.subscribe(onNext, onError)': [['next(1)'], ['next(null)', { uni: empty }], ['error(boom)', { uni: broken }]],
  'single.subscribe(subscriber)': [['next(1) complete()'], ['complete()', { uni: empty }]],

  'RetrySchema.constant(delay)': [['try @10 try @20 try @30 try @40 try !boom', { delay: 10 }, retriesUnder]],
  'RetrySchema.linear(first, step, max)': [
    ['try @10 try @40 try @90 try @150 try !boom', { first: 10, step: 20, max: 60 }, retriesUnder],
  ],
  'RetrySchema.geometric(first, ratio, max)': [
    ['try @10 try @40 try @130 try @230 try !boom', { first: 10, ratio: 3, max: 100 }, retriesUnder],
  ],
  'schema.nextDelay(retryCount, lastDelay)': [
    [
      'try @10 try @31 try @64 try @110 try !boom',
      { nextDelay: (retry: number, last: number) => last + 10 + retry },
      retriesUnder,
    ],
  ],
  'Polling under a schema': [
    ['@30 a @40 b', () => ({ poll: polling(null, null, 'a', null, 'b'), policy: BackOff.linear(10, 10) })],
  ],
};

function evaluate(cell: string, names: Names): unknown {
  const code = /^`([^`]+)`$/.exec(cell)?.[1];
  if (!code) throw new Error(`The cell must be one piece of code; got ${cell}`);
  // An async function would run a Uni that it returns, so only a row that awaits gets one.
  const expression = code.startsWith('await ') ? `(async () => ${code})()` : code;
  return new Function(...Object.keys(names), `${helpers}\nreturn (${expression});`)(...Object.values(names));
}

function observe(value: unknown): Cancellable | void {
  if (value instanceof Multi)
    return value.subscribe().with(
      (item) => note(show(item)),
      noteFailure,
      () => note('|'),
    );
  if (value instanceof Uni) return value.subscribe().with((item) => note(`=${show(item)}`), noteFailure);
  if (value instanceof Promise) value.then((result) => note(`~${show(result)}`), noteFailure);
}

describe('docs/coming-from/helidon.md', () => {
  afterEach(() => {
    jest.useRealTimers();
    Infrastructure.reset();
  });

  test('has one row for each expectation, and no other', () => {
    expect(rows.map(({ helidon }) => helidon).sort()).toEqual(Object.keys(expectations).sort());
  });

  test.each(rows)('$helidon', async ({ helidon, here }) => {
    const cases = expectations[helidon] ?? [];
    expect(cases).not.toHaveLength(0);
    for (const [expected, given, use = (value: unknown) => value] of cases) {
      jest.useFakeTimers({ now: 0 });
      trace = [];
      lastTime = 0;
      const names = { ...defaults, ...(typeof given === 'function' ? given() : given) };
      const running = observe(use(evaluate(here, names)));
      await jest.advanceTimersByTimeAsync(1_000);
      running?.cancel();
      expect(trace.join(' ')).toBe(expected);
    }
  });
});
