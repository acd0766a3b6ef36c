import type { Context } from 'mutiny-ts';
import { Infrastructure, Schedulers, Uni } from 'mutiny-ts';
import {
  itFailsWithWhatIsThrown,
  itKeepsBothFailures,
  itPassesCancel,
  itPassesFailureAndCancel,
  itWaitsForWork,
} from '../support/uni-contracts.js';
import { ManualScheduler, turn, useFakeHost } from '../support/host.js';
import {
  AWKWARD_FAILURES,
  boom,
  failing,
  just,
  ManualUni,
  observe,
  Observed,
  oops,
  throwing,
} from '../support/uni-probes.js';

const host = useFakeHost();

const shortcuts: [string, (uni: Uni<any>) => Uni<unknown>, unknown][] = [
  ['map', (uni) => uni.map((n) => n + 1), 2],
  ['chain', (uni) => uni.chain((n) => just(n + 1)), 2],
  ['flatMap', (uni) => uni.flatMap((n) => just(n + 1)), 2],
  ['invoke', (uni) => uni.invoke(() => 2), 1],
  ['call', (uni) => uni.call(() => just(2)), 1],
  ['eventually', (uni) => uni.eventually(() => 2), 1],
  ['cache', (uni) => uni.cache(), 1],
  ['replaceWith(value)', (uni) => uni.replaceWith(2), 2],
  ['replaceWith(function)', (uni) => uni.replaceWith(() => 2), 2],
  ['replaceWith(uni)', (uni) => uni.replaceWith(just(2)), 2],
  ['replaceWithNull', (uni) => uni.replaceWithNull(), null],
  ['replaceWithVoid', (uni) => uni.replaceWithVoid(), undefined],
  ['replaceIfNullWith', (uni) => uni.replaceIfNullWith(2), 1],
  ['plug', (uni) => uni.plug((own) => own.map(String)), '1'],
  ['stage', (uni) => uni.stage((own) => own.map(String)), '1'],
  ['withContext', (uni) => uni.withContext((own) => own.map(String)), '1'],
  ['attachContext', (uni) => uni.attachContext().map((attached) => attached.get()), 1],
  ['toMulti', (uni) => uni.toMulti().collect().asList(), [1]],
];

it.each(shortcuts)('%s gives the right result for an item', (_, operator, item) => {
  expect(observe(operator(just(1))).item).toEqual(item);
});

itPassesFailureAndCancel(Object.fromEntries(shortcuts));

itFailsWithWhatIsThrown({
  map: (f) => just(1).map(f),
  chain: (f) => just(1).chain(f),
  flatMap: (f) => just(1).flatMap(f),
  invoke: (f) => just(1).invoke(f),
  call: (f) => just(1).call(f),
  eventually: (f) => just(1).eventually(f),
  replaceWith: (f) => just(1).replaceWith(f),
  replaceIfNullWith: (f) => just(null).replaceIfNullWith(f),
  withContext: (f) => just(1).withContext(f),
});

itWaitsForWork('work', { chain: (work) => just(1).chain(work), flatMap: (work) => just(1).flatMap(work) });
itWaitsForWork(1, { call: (work) => just(1).call(work) });

it.each([null, undefined])('replaceIfNullWith replaces %p, and toMulti drops it', (item) => {
  expect(observe(just(item).replaceIfNullWith(2)).item).toBe(2);
  expect(observe(just(item).toMulti().collect().asList()).item).toEqual([]);
});

it('a callback that cancels stops the steps below it, and what it throws is late', () => {
  const run = new Observed();
  const below = jest.fn();
  observe(
    just(1)
      .map(() => (run.cancel(), throwing(oops)()))
      .onItemOrFailure()
      .invoke(below),
    {},
    run,
  );
  expect([run.signals, below.mock.calls, host.dropped]).toEqual([[], [], [[oops, 'late']]]);
});

describe('as a promise', () => {
  it('each await is one subscription', async () => {
    let runs = 0;
    const uni = Uni.createFrom().item(() => ++runs);
    expect([await uni, await uni, await uni.then((n) => n * 10)]).toEqual([1, 2, 30]);
  });

  it.each(AWKWARD_FAILURES)('await throws the failure %p', async (failure) => {
    await expect((async () => await failing(failure))()).rejects.toBe(failure);
  });

  it("toPromise takes a callback's scope as options, which hands on the cancel", async () => {
    const inner = new ManualUni();
    observe(Uni.createFrom().promise((scope) => inner.uni.toPromise(scope))).cancel();
    await turn();
    expect(inner.cancelled).toBe(1);
  });

  it('the engine never runs a Uni through then', () => {
    const inner = just(1);
    const then = jest.spyOn(inner, 'then');
    expect(
      observe(
        just(0)
          .chain(() => inner)
          .and(inner)
          .eventually(() => inner),
      ).item,
    ).toEqual([1, 1]);
    expect(then).not.toHaveBeenCalled();
  });
});

describe('eventually', () => {
  it.each([
    ['an item', just(1)],
    ['a failure', failing(boom)],
    ['a cancel', Uni.createFrom().nothing()],
  ])('runs once after %s', (_, uni) => {
    const action = jest.fn();
    observe(uni.eventually(action)).cancel();
    expect(action).toHaveBeenCalledTimes(1);
  });

  it('holds the result until its promise has settled', async () => {
    const work = new ManualUni();
    const run = observe(just(1).eventually(() => work.uni.toPromise()));
    await turn();
    expect(run.signals).toEqual([]);
    work.complete(2);
    await turn();
    expect(run.item).toBe(1);
  });

  it('lets a running clean-up finish on cancel', () => {
    const work = new ManualUni();
    observe(just(1).eventually(() => work.uni)).cancel();
    expect([work.started, work.cancelled]).toEqual([1, 0]);
  });

  itKeepsBothFailures({ 'after a failure': (f) => failing(boom).eventually(f) });
});

describe('schedulers', () => {
  it.each([
    ['item', just(1), 1],
    ['failure', failing(null), null],
  ])('emitOn delivers the %s from a task', (kind, uni, value) => {
    const scheduler = new ManualScheduler();
    const run = observe(uni.emitOn(scheduler));
    expect(run.signals).toEqual([]);
    scheduler.runNext();
    expect(run.signals).toEqual([[kind, value]]);
  });

  it('runSubscriptionOn starts the source from a task', () => {
    const scheduler = new ManualScheduler();
    const source = new ManualUni();
    const run = observe(source.uni.runSubscriptionOn(scheduler));
    expect(source.started).toBe(0);
    scheduler.runNext();
    source.fail(boom);
    expect(run.failure).toBe(boom);
  });

  it.each(['emitOn', 'runSubscriptionOn'] as const)('%s drops its task on cancel', (method) => {
    const scheduler = new ManualScheduler();
    const run = observe(just(1)[method](scheduler));
    expect(scheduler.delays).toEqual([0]);
    run.cancel();
    expect([scheduler.delays, run.signals]).toEqual([[], []]);
  });

  itPassesCancel({ emitOn: (uni) => uni.emitOn(Schedulers.timer) });
});

describe('log', () => {
  const logger = jest.fn();
  beforeEach(() => Infrastructure.setOperatorLogger(logger.mockReset()));

  it('numbers the subscriptions, and shows how each ends', () => {
    const source = new ManualUni();
    const uni = source.uni.log('call');
    observe(uni);
    source.complete(1);
    observe(uni);
    source.fail(boom);
    observe(uni).cancel();
    expect(logger.mock.calls).toEqual([
      ['call.0', 'onSubscription', null, null],
      ['call.0', 'onItem', 1, null],
      ['call.1', 'onSubscription', null, null],
      ['call.1', 'onFailure', null, boom],
      ['call.2', 'onSubscription', null, null],
      ['call.2', 'onCancellation', null, null],
    ]);
  });

  it('passes the item on, whatever the logger returns', () => {
    logger.mockReturnValue(7);
    expect(observe(just(1).log()).item).toBe(1);
  });

  itPassesFailureAndCancel({ log: (uni) => uni.log() });
});

describe('context', () => {
  it('is one object for sources, inner Unis, members and fallbacks', () => {
    const seen = new Set<Context>();
    const note = Uni.createFrom().context((context) => just(seen.add(context)));
    const uni = note
      .chain(() => note)
      .and(note.ifNoItem().after('1s').fail())
      .eventually(() => note);
    const { item } = observe(uni.withContext((own, context) => (seen.add(context), own)).attachContext());
    expect(seen.size).toBe(1);
    expect(seen.has(item.context())).toBe(true);
  });

  it('is new and empty for each subscription that brings none', () => {
    const uni = Uni.createFrom().context((context) => just([context.isEmpty(), context.put('used', true)][0]));
    expect([observe(uni).item, observe(uni).item]).toEqual([true, true]);
  });
});
