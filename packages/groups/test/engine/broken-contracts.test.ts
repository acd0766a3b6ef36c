import { FixedDemandPacer, IllegalStateException, Infrastructure, lines, Multi, Uni } from 'mutiny-ts';
import type { Cancellable, Publisher, Scheduler } from 'mutiny-ts';
import { AssertSubscriber, VirtualScheduler } from 'mutiny-ts/testing';
import { Probe } from '../support/multi-probe.js';
import { failed, record } from '../support/multi-recorder.js';

// Code from outside that breaks its contract gives one clear signal, and nothing else.

const boom = new Error('boom');
const from = Multi.createFrom();
const throws = (): never => {
  throw boom;
};
const idle = { request() {}, cancel() {} };
let strays: unknown[];

beforeEach(() => {
  strays = [];
  Infrastructure.setUnhandledFailureHandler((failure) => strays.push(['unhandled', failure]));
  Infrastructure.setDroppedFailureHandler((failure, kind) => strays.push([kind, failure]));
});
afterEach(() => Infrastructure.reset());

async function signalsOf(multi: Multi<unknown>): Promise<unknown[]> {
  const signals: unknown[] = [];
  multi.subscribe({
    onSubscribe: (subscription) => subscription.request(2),
    onItem: (item) => signals.push(item),
    onFailure: (failure) => signals.push(failure),
    onCompletion: () => signals.push('end'),
  });
  await new Promise((resolve) => setImmediate(resolve));
  return signals;
}

const publisher = (subscribe: Publisher<number>['subscribe']) => from.publisher({ subscribe });
const thenable = (then: (resolve: (item: unknown) => void, reject: (failure: unknown) => void) => void) =>
  ({ then }) as never;
const iterable = (iterator: object, key: symbol = Symbol.iterator) => from.iterable({ [key]: () => iterator } as never);
const trap = (key: PropertyKey) => Object.defineProperty({}, key, { get: throws }) as never;

it.each<[string, Multi<unknown>, unknown[], unknown[]?]>([
  [
    'a publisher that emits too much',
    publisher((s) => (s.onSubscribe(idle), [1, 2, 3, 4].forEach(s.onNext))),
    [1, 2, expect.any(IllegalStateException)],
  ],
  [
    'a publisher that completes twice',
    publisher((s) => (s.onSubscribe(idle), s.onComplete(), s.onComplete(), s.onNext(1))),
    ['end'],
  ],
  [
    'a publisher that fails after its end',
    publisher((s) => (s.onSubscribe(idle), s.onComplete(), s.onError(boom))),
    ['end'],
    [['late', boom]],
  ],
  ['a publisher whose subscribe throws', publisher(throws), [boom]],
  ['a publisher whose request throws', publisher((s) => s.onSubscribe({ ...idle, request: throws })), [boom]],
  [
    'a publisher whose cancel throws',
    publisher((s) => (s.onSubscribe({ ...idle, cancel: throws }), s.onNext(1)))
      .select()
      .first(),
    [1, 'end'],
    [['clean-up', boom]],
  ],
  [
    'a thenable that calls back twice',
    from.promise(() => thenable((resolve, reject) => (resolve(1), resolve(2), reject(boom)))),
    [1, 'end'],
  ],
  ['a thenable that throws', from.promise(() => thenable(throws)), [boom]],
  [
    'a thenable from a mapper that calls back twice',
    from.item(0).flatMap(() => thenable((resolve) => (resolve(1), resolve(2)))),
    [1, 'end'],
  ],
  ['an iterator whose next throws', iterable({ next: throws }), [boom]],
  ['an async iterator whose next throws', iterable({ next: throws }, Symbol.asyncIterator), [boom]],
  [
    'an iterator whose return throws',
    iterable({ next: () => ({ value: 1 }), return: throws })
      .select()
      .first(),
    [1, 'end'],
    [['clean-up', boom]],
  ],
  [
    'an async iterator whose return rejects',
    iterable({ next: async () => ({ value: 1 }), return: async () => throws() }, Symbol.asyncIterator)
      .select()
      .first(),
    [1, 'end'],
    [['clean-up', boom]],
  ],
  ["a getter of an iterator's result that throws", iterable({ next: () => trap('done') }), [boom]],
  [
    "a getter of an async iterator's result that throws",
    iterable({ next: async () => trap('value') }, Symbol.asyncIterator),
    [boom],
  ],
  [
    "a getter of a Uni mapper's result that throws",
    Uni.createFrom()
      .item(0)
      .chain(() => trap('then'))
      .toMulti(),
    [boom],
  ],
  ["a getter of a stream mapper's result that throws", from.item(0).concatMap(() => trap(Symbol.iterator)), [boom]],
  ['a getter of an array that throws', from.iterable(Object.defineProperty([1, 2], 1, { get: throws })), [1, boom]],
  [
    'a getter of an inner array that throws',
    from.item(0).concatMap(() => Object.defineProperty([1, 2], 1, { get: throws })),
    [1, boom],
  ],
  [
    'a getter of an array that throws, under a map',
    from.iterable(Object.defineProperty([1, 2], 1, { get: throws })).map((x) => x),
    [1, boom],
  ],
  [
    'a getter of a zipped array that throws',
    Multi.zip()
      .streams([1, 2], Object.defineProperty([1, 2], 1, { get: throws }))
      .using((x) => x),
    [1, boom],
  ],
])('copes with %s', async (_, multi, signals, reports = []) => {
  expect(await signalsOf(multi)).toEqual(signals);
  expect(strays).toEqual(reports);
});

it('carries a failure whose getters throw, even inside a composite', async () => {
  const awkward = Object.defineProperties({}, { name: { get: throws }, message: { get: throws } });
  const signals = await signalsOf(Multi.merge().collectFailures().streams(from.failure(awkward), from.failure(boom)));
  expect((signals[0] as AggregateError).errors[0]).toBe(awkward);
});

it('lets demand through once when the callback of capDemandsUsing requests', () => {
  const subscriber = AssertSubscriber.create<number>();
  let calls = 0;
  from
    .range(0, 9)
    .capDemandsUsing(() => (calls++ === 0 && subscriber.request(1), 1))
    .subscribe(subscriber);
  subscriber.request(1).assertItems(0, 1).assertNotTerminated();
});

describe.each<[string, (source: Multi<number>, scheduler: Scheduler) => Multi<unknown>]>([
  ['emitOn', (source, scheduler) => source.emitOn(scheduler)],
  ['ticks', (source) => Multi.merge().streams(source, from.ticks().every(3))],
  ['a timeout', (source) => source.ifNoItem().after(50).fail()],
  ['debounced', (source) => source.select().debounced(5)],
  ['sampled', (source) => source.select().sampled(5)],
  ['throttled', (source) => source.select().throttled(5)],
  ['timed lists', (source) => source.group().intoLists().every(5)],
  [
    'timed windows',
    (source) =>
      source
        .group()
        .intoMultis()
        .every(5)
        .flatMap((window) => window),
  ],
  ['paced demand', (source) => source.paceDemand().using(new FixedDemandPacer(9, 5))],
])('%s, with a scheduler that breaks', (_, operator) => {
  it.each([0, 1, 2, 3])('after %i calls, fails once and cancels its source', (good) => {
    const clock = new VirtualScheduler();
    let calls = 0;
    const check = () => calls++ < good || throws();
    const scheduler: Scheduler = {
      now: () => (check(), clock.now()),
      schedule: (task, delay) => (check(), clock.schedule(task, delay)),
    };
    Infrastructure.setDefaultScheduler(scheduler);
    const source = new Probe();
    const { signals } = record(operator(source.multi, scheduler));

    for (let i = 0; i < 6; i++) {
      if (source.subscriptions > source.cancellations) source.emit(i);
      clock.advanceBySync(10);
    }

    expect(signals.filter((signal) => typeof signal === 'object' && !Array.isArray(signal))).toEqual([failed(boom)]);
    expect([source.subscriptions - source.cancellations, strays]).toEqual([0, []]);
  });
});

it.each([3, 40_000])('reports a failure that waited behind %i lines when the reader cancels', (count) => {
  const source = from.emitter<string>((emitter) => (emitter.emit('a\n'.repeat(count)), emitter.fail(boom)));
  record(source.plug(lines()), 1).cancel();
  expect(strays).toEqual([['late', boom]]);
});

it("reports the failure of a Uni's emitter whose clean-up cancels", () => {
  let fail!: (failure: unknown) => void;
  const uni = Uni.createFrom().emitter((emitter) => (fail = emitter.onTermination(() => run.cancel()).fail));
  const run: Cancellable = uni.subscribe().with(throws, throws);
  fail(boom);
  expect(strays).toEqual([['late', boom]]);
});
