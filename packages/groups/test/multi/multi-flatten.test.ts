import { Readable } from 'node:stream';
import fc from 'fast-check';
import { Context, Multi, Uni } from 'mutiny-ts';
import type { Scope, StreamLike } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { settle, useFakeHost } from '../support/host.js';
import { Probe, probes } from '../support/multi-probe.js';
import { COMPLETED, failed, record, recordOneByOne } from '../support/multi-recorder.js';
import { bang, boom, composite, FALSY, throwing, upTo } from '../support/values.js';

const host = useFakeHost();
const from = Multi.createFrom();

/** A source whose item i starts inner stream i. */
function setUp(count = 3) {
  const source = new Probe();
  const inners = probes<string>(count);
  const scopes: Scope[] = [];
  const flatten = source.multi.onItem().transformToMulti((i, scope) => ((scopes[i] = scope), inners[i].multi));
  return { source, inners, scopes, flatten, aborted: () => scopes.map(({ signal }) => signal.aborted) };
}

function observable(subscribe: (observer: any) => void, unsubscribe = () => {}) {
  const plain = { subscribe: (observer: any) => (subscribe(observer), { unsubscribe }) };
  return { ...plain, '@@observable': () => plain };
}

const toUnis = (multi: Multi<any>) => multi.onItem().transformToUni((item) => Uni.createFrom().item(item));
const toStreams = (multi: Multi<any>) => multi.onItem().transformToMulti((item) => from.item(() => item));

keepsTheContract('transformToUni().merge(2)', (multi) => toUnis(multi).merge(2), { readsAhead: true, dropsNull: true });
keepsTheContract('transformToMulti().merge(2)', (multi) => toStreams(multi).merge(2), { readsAhead: true });
keepsTheContract('collectFailures().merge()', (multi) => toStreams(multi).collectFailures().merge(), {
  readsAhead: true,
});
keepsTheContract('collectFailures().concatenate()', (multi) => toStreams(multi).collectFailures().concatenate());

type Flatten = ReturnType<typeof toStreams>;

const WAYS: Record<string, (flatten: Flatten) => Multi<any>> = {
  'merge()': (flatten) => flatten.merge(),
  'concatenate()': (flatten) => flatten.concatenate(),
  'mergeOrdered()': (flatten) => flatten.mergeOrdered(),
  'mergeByKey()': (flatten) => flatten.mergeByKey(() => 'key'),
  'switchToLatest()': (flatten) => flatten.switchToLatest(),
  'ignoreWhileBusy()': (flatten) => flatten.ignoreWhileBusy(),
};

for (const way of ['mergeOrdered()', 'mergeByKey()']) {
  keepsTheContract(way, (multi) => WAYS[way](toStreams(multi)), { readsAhead: true });
  keepsTheContract(`${way} of Unis`, (multi) => WAYS[way](toUnis(multi)), { readsAhead: true, dropsNull: true });
}

describe.each(Object.entries(WAYS))('%s', (_, run) => {
  const flatten = (mapper: (item: number, scope: Scope) => any) => run(from.item(1).onItem().transformToMulti(mapper));

  it('does not abort the signal of a promise that has given its result', async () => {
    let scope!: Scope;
    const first = flatten(async (_, given) => (scope = given)).toUni();
    await first;
    expect(scope.signal.aborted).toBe(false);
  });

  it.each<[string, () => unknown, unknown[]]>([
    ['a Multi', () => from.items(1, null), [1, null]],
    ['an array', () => [1, null], [1, null]],
    ['an iterator', () => [1, null].values(), [1, null]],
    ['an async iterable', () => Readable.from([1, 2]), [1, 2]],
    ['a web stream', () => new ReadableStream({ start: (to) => (to.enqueue(1), to.close()) }), [1]],
    ['a publisher', () => ({ subscribe: (to: any) => from.items(1, 2).subscribe(to) }), [1, 2]],
    ['an Observable', () => observable((to) => (to.next(1), to.next(2), to.complete())), [1, 2]],
    ['a Uni', () => Uni.createFrom().item(0), [0]],
    ['a Uni of null', () => Uni.createFrom().item(null), []],
    ['a promise', async () => '', ['']],
    ['a promise of undefined', async () => {}, []],
    ['a thenable', () => ({ then: (resolve: any) => resolve(1) }), [1]],
  ])('reads %s', async (_, mapper, items) => {
    const recorders = [record(flatten(mapper)), recordOneByOne(flatten(mapper))];
    await settle();
    for (const { signals } of recorders) expect(signals).toEqual([...items, COMPLETED]);
  });

  it('reads an Observable that is marked as one', () => {
    const { subscribe } = observable((to) => (to.next(1), to.complete()));
    expect(record(flatten(() => ({ subscribe, '@@observable': () => ({ subscribe }) }))).signals).toEqual([
      1,
      COMPLETED,
    ]);
  });

  it('unsubscribes from an Observable on cancel, and passes its failure on', () => {
    const unsubscribe = jest.fn();
    record(flatten(() => observable(() => {}, unsubscribe))).cancel();
    expect(unsubscribe).toHaveBeenCalledTimes(1);
    expect(record(flatten(() => observable((to) => to.error(boom)))).signals).toEqual([failed(boom)]);
  });

  it('completes once the source and the inner stream both have', () => {
    const { source, inners, flatten } = setUp();
    const recorder = record(run(flatten));
    source.emit(0).complete();
    inners[0].emit('a');
    expect(recorder.signals).toEqual(['a']);
    inners[0].complete();
    expect(recorder.signals).toEqual(['a', COMPLETED]);
  });

  it('fails at once when the source fails, and stops the inner stream', () => {
    const { source, inners, flatten, aborted } = setUp();
    const recorder = record(run(flatten));
    source.emit(0).fail(boom);
    expect(recorder.signals).toEqual([failed(boom)]);
    expect([inners[0].cancellations, aborted()]).toEqual([1, [true]]);
  });

  it('cancels the source and the running work, and aborts no work that has ended', () => {
    const { source, inners, scopes, flatten, aborted } = setUp();
    const context = Context.empty();
    const recorder = record(run(flatten), Infinity, { context });
    source.emit(0);
    inners[0].complete();
    source.emit(1);
    recorder.cancel();
    expect([source, ...inners].map(({ cancellations }) => cancellations)).toEqual([1, 0, 1, 0]);
    expect(aborted()).toEqual([false, true]);
    expect(scopes[1].context).toBe(context);
  });

  it('clears the timer of a Uni on cancel', () => {
    const recorder = record(flatten(() => Uni.createFrom().item(1).onItem().delayIt().by('1s')));
    expect(jest.getTimerCount()).toBe(1);
    recorder.cancel();
    expect(jest.getTimerCount()).toBe(0);
  });

  it('reports a rejection as late if the mapper itself has cancelled', async () => {
    const source = new Probe();
    const unis = source.multi.onItem().transformToUni(() => (recorder.cancel(), Promise.reject(boom)));
    const recorder = record(run(unis));
    source.emit(1);
    await settle();
    expect(host.dropped).toEqual([[boom, 'late']]);
  });

  it.each(FALSY)('fails with a rejection of %p', async (failure) => {
    const recorder = record(flatten(() => Promise.reject(failure)));
    await settle();
    expect(recorder.signals).toStrictEqual([failed(failure)]);
  });

  describe('after collectFailures()', () => {
    function collecting(...inners: Multi<unknown>[]) {
      const flatten = from
        .iterable(inners)
        .onItem()
        .transformToMulti((inner) => inner);
      return run(flatten.collectFailures());
    }

    it('goes on, and fails after the last item with all failures in order', () => {
      const multi = collecting(from.failure(boom), from.failure(null), from.items(1, 2));
      expect(record(multi, 1).request(5).signals).toEqual([1, 2, failed(composite(boom, null))]);
    });

    it('delivers a single failure as itself', () => {
      expect(record(collecting(from.failure(undefined), from.item(1))).signals).toStrictEqual([1, failed(undefined)]);
    });

    it('reports the collected failures as late if it is cancelled', () => {
      record(collecting(from.failure(boom), from.nothing())).cancel();
      expect(host.dropped).toEqual([[boom, 'late']]);
    });
  });
});

describe('merge()', () => {
  it('runs `concurrency` at once, and emits in order of arrival', () => {
    const { source, inners, flatten } = setUp();
    const recorder = record(flatten.merge(2));
    source.emit(0, 1, 2);
    expect([source.requested, inners[2].subscriptions]).toEqual([2, 0]);
    inners[1].emit('b').complete();
    expect([source.requested, inners[2].subscriptions]).toEqual([3, 1]);
    inners[2].emit('c');
    inners[0].emit('a');
    expect(recorder.signals).toEqual(['b', 'c', 'a']);
  });

  it('keeps the place of work whose result waits for demand', async () => {
    const mapper = jest.fn(async (item: number) => item);
    const recorder = record(from.range(0, 100).onItem().transformToUni(mapper).merge(3), 0);
    await settle();
    expect(mapper).toHaveBeenCalledTimes(3);
    recorder.request(2);
    await settle();
    expect(recorder.signals).toEqual([0, 1]);
    expect(mapper).toHaveBeenCalledTimes(5);
  });

  it.each([
    [undefined, 1],
    [4, 4],
  ])('with requests of %p, reads each inner stream at most %d ahead', (requests, ahead) => {
    const { source, inners, flatten } = setUp();
    const recorder = record((requests ? flatten.withRequests(requests) : flatten).merge(), 0);
    source.emit(0);
    inners[0].emit(...'abcdefghijklmnopqrst');
    expect(inners[0].requested).toBe(ahead);
    expect(recorder.request(10).signals.join('')).toBe('abcdefghij');
    expect(inners[0].requested).toBeLessThanOrEqual(10 + ahead);
  });

  it('fails ahead of waiting items when an inner stream fails, and stops the rest', () => {
    const { source, inners, flatten, aborted } = setUp();
    const recorder = record(flatten.merge(), 0);
    source.emit(0, 1);
    inners[0].emit('a');
    inners[1].fail(boom);
    expect(recorder.signals).toEqual([failed(boom)]);
    expect([source.cancellations, inners[0].cancellations, aborted()]).toEqual([1, 1, [true, false]]);
  });

  it('queues what a handler emits into another inner stream', () => {
    const { source, inners, flatten } = setUp();
    const onItem = (item: string) => item === 'a' && inners[1].emit('b').complete();
    const recorder = record(flatten.merge(), Infinity, { onItem });
    source.emit(0, 1).complete();
    inners[0].emit('a').complete();
    expect(recorder.signals).toEqual(['a', 'b', COMPLETED]);
  });

  it('sends no signal inside another when a handler makes the mapper return an empty array', () => {
    const [source, inner] = [new Probe<StreamLike<number>>(), new Probe()];
    const onItem = (item: number) => item === 1 && source.emit([], [2]);
    const recorder = record(
      source.multi.flatMap((stream) => stream),
      Infinity,
      { onItem },
    );
    source.emit(inner.multi);
    inner.emit(1);
    expect(recorder.signals).toEqual([1, 2]);
  });

  describe('where the clean-up of one inner stream signals on another', () => {
    function entangled(cleanUp: (other: Probe) => void) {
      const [other, third] = probes(2);
      const first = from
        .nothing()
        .onCancellation()
        .invoke(() => cleanUp(other));
      return { third, recorder: record(from.items(first, other.multi, third.multi).flatMap((inner) => inner)) };
    }

    it('cancels without an error of its own', () => {
      entangled((other) => other.complete()).recorder.cancel();
      expect(host.dropped).toEqual([]);
    });

    it('delivers the failure that came first', () => {
      const { third, recorder } = entangled((other) => other.fail(bang));
      third.fail(boom);
      expect(recorder.signals).toEqual([failed(boom)]);
    });
  });

  it('lets running work finish after collectFailures() when the mapper throws', () => {
    const { source, inners, flatten } = setUp(1);
    const recorder = record(flatten.collectFailures().merge());
    source.emit(0, 1);
    expect(source.cancellations).toBe(1);
    inners[0].emit('a').complete();
    expect(recorder.signals).toEqual(['a', failed(expect.any(TypeError))]);
  });
});

describe('concatenate()', () => {
  it('starts each inner stream only when there is demand, and asks it for what is unmet', () => {
    const { source, inners, flatten } = setUp();
    const recorder = record(flatten.concatenate(), 0);
    source.emit(0, 1, 2);
    expect(source.requested).toBe(0);
    recorder.request(2).request(1);
    expect([source.requested, inners[0].requested]).toEqual([1, 3]);
    inners[0].emit('a').complete();
    expect([source.requested, inners[1].requested]).toEqual([2, 2]);
    inners[1].emit('b', 'c').complete();
    expect([source.requested, recorder.signals]).toEqual([2, ['a', 'b', 'c']]);
  });

  it('delivers the buffered items of an inner stream before its failure', () => {
    const { source, inners, flatten } = setUp();
    const recorder = record(flatten.concatenate(), 1);
    source.emit(0, 1);
    inners[0].emit('a', 'b').fail(boom);
    expect(recorder.request(1).signals).toEqual(['a', 'b', failed(boom)]);
    expect([source.cancellations, inners[1].subscriptions]).toEqual([1, 0]);
  });
});

describe('mergeOrdered()', () => {
  it('emits in the order of the items, and work that ends early keeps its place', () => {
    const { source, inners, flatten } = setUp();
    const recorder = record(flatten.mergeOrdered(2));
    source.emit(0, 1, 2).complete();
    inners[1].emit('c').complete();
    inners[0].emit('a');
    expect([recorder.signals, source.requested]).toEqual([['a'], 2]);
    inners[0].emit('b').complete();
    inners[2].emit('d').complete();
    expect(recorder.signals).toEqual([...'abcd', COMPLETED]);
  });

  it.each([
    [undefined, 128],
    [4, 4],
  ])('with requests of %p, holds at most %d items of a stream that is early', (requests, held) => {
    const { source, inners, flatten } = setUp();
    const recorder = record((requests ? flatten.withRequests(requests) : flatten).mergeOrdered());
    source.emit(0, 1);
    inners[1].emit(...'x'.repeat(300));
    expect(inners[1].requested).toBe(held);
    inners[0].complete();
    expect(recorder.signals).toHaveLength(300);
  });

  it('fails at once when later work does', () => {
    const { source, inners, flatten } = setUp();
    const recorder = record(flatten.mergeOrdered());
    source.emit(0, 1);
    inners[1].fail(boom);
    expect([recorder.signals, inners[0].cancellations]).toEqual([[failed(boom)], 1]);
  });

  it('lets 100,000 results out behind a slow one on a flat stack', () => {
    const slow = new Probe();
    const flatten = from
      .range(0, 100_000)
      .onItem()
      .transformToMulti((i) => (i === 0 ? slow.multi : [i]));
    const recorder = recordOneByOne(flatten.mergeOrdered(Infinity));
    slow.emit(0).complete();
    expect(recorder.signals.slice(0, -1).join()).toBe(upTo(100_000).join());
  });
});

describe('mergeByKey()', () => {
  const parity = (i: number) => i % 2;

  it('runs one at a time for each key, and `concurrency` in all', () => {
    const { source, inners, flatten } = setUp(4);
    const started = () => inners.map(({ subscriptions }) => subscriptions);
    const recorder = record(flatten.mergeByKey((i) => 'aabc'[i], 2));
    source.emit(0, 1, 2, 3).complete();
    expect(started()).toEqual([1, 0, 1, 0]);
    inners[0].emit('a').complete();
    expect(started()).toEqual([1, 1, 1, 0]);
    for (const i of [2, 3, 1]) inners[i].emit('abcd'[i]).complete();
    expect(recorder.signals).toEqual([...'acdb', COMPLETED]);
  });

  it('slows the source down once 256 items wait for their key', () => {
    const [source, slow] = probes(2);
    const flatten = source.multi.onItem().transformToMulti((i) => (i === 0 ? slow.multi : [i]));
    const recorder = record(flatten.mergeByKey(() => 'key'));
    source.emit(...upTo(1_000)).complete();
    expect(source.requested).toBe(257);
    slow.emit(0).complete();
    expect(recorder.signals).toEqual([...upTo(1_000), COMPLETED]);
  });

  it('keeps the items that come, with the completion, while the last waiting one starts', () => {
    const source = new Probe();
    const inners = probes<string>(3);
    const flatten = source.multi
      .onItem()
      .transformToMulti((i) => (i === 1 && source.emit(2).complete(), inners[i].multi));
    const recorder = record(flatten.mergeByKey(() => 'key'));
    source.emit(0, 1);
    inners.forEach((inner, i) => inner.emit('abc'[i]).complete());
    expect(recorder.signals).toEqual([...'abc', COMPLETED]);
  });

  it('starts no waiting item after a failure', () => {
    const { source, inners, flatten } = setUp();
    const recorder = record(flatten.mergeByKey(parity));
    source.emit(0, 2);
    inners[0].fail(boom);
    expect([recorder.signals, inners[2].subscriptions]).toEqual([[failed(boom)], 0]);
  });

  it('cancels everything and fails when keyOf throws', () => {
    const { source, inners, flatten } = setUp();
    const recorder = record(flatten.mergeByKey((i) => i && throwing(boom)()));
    source.emit(0, 1);
    expect([recorder.signals, source.cancellations, inners[0].cancellations]).toEqual([[failed(boom)], 1, 1]);
  });

  it("after collectFailures(), gives waiting items their turn before the source's failure", () => {
    const { source, inners, flatten } = setUp();
    const recorder = record(flatten.collectFailures().mergeByKey(parity));
    source.emit(0, 2).fail(boom);
    inners[0].fail(bang);
    inners[2].emit('c').complete();
    expect(recorder.signals).toEqual(['c', failed(composite(bang, boom))]);
  });

  it("after collectFailures(), reports the source's failure as late if it is cancelled first", () => {
    const { source, flatten } = setUp();
    const recorder = record(flatten.collectFailures().mergeByKey(parity));
    source.emit(0, 2).fail(boom);
    recorder.cancel();
    expect(host.dropped).toEqual([[boom, 'late']]);
  });

  it('takes 100,000 keys on a flat stack', () => {
    expect(recordOneByOne(toUnis(from.range(0, 100_000)).mergeByKey((i) => i)).signals).toHaveLength(100_001);
  });

  it('forgets a key once it is idle', async () => {
    const source = new Probe();
    let key!: WeakRef<object>;
    const recorder = record(toUnis(source.multi).mergeByKey(() => (key = new WeakRef({})).deref()));
    source.emit(1);
    await settle();
    gc!();
    expect([key.deref(), recorder.signals]).toEqual([undefined, [1]]);
  });
});

describe('switchToLatest()', () => {
  it('cancels the running work at each item, and hands the unmet demand to the next', () => {
    const { source, inners, flatten, aborted } = setUp();
    const recorder = record(flatten.switchToLatest(), 3);
    source.emit(0);
    inners[0].emit('a');
    source.emit(1);
    inners[0].emit('stale');
    inners[1].emit('b');
    expect([recorder.request(2).signals, aborted()]).toEqual([
      ['a', 'b'],
      [true, false],
    ]);
    expect([source.requested, inners[1].requested]).toEqual([Infinity, 4]);
  });

  it('discards a result that still waits for demand, and the rejection of work that it cancelled', async () => {
    const source = new Probe<Promise<number>>();
    const recorder = record(
      source.multi
        .onItem()
        .transformToUni((promise) => promise)
        .switchToLatest(),
      0,
    );
    source.emit(Promise.resolve(1));
    await settle();
    source.emit(Promise.reject(boom), Promise.resolve(3)).complete();
    await settle();
    expect([recorder.request(1).signals, host.dropped]).toEqual([[3, COMPLETED], [[boom, 'late']]]);
  });

  it('switches from inside the handler of a result that had waited, and asks for each item once', () => {
    const source = new Probe<StreamLike<number>>();
    const inner = new Probe();
    const flatten = source.multi.onItem().transformToMulti((stream) => stream);
    const recorder = record(flatten.switchToLatest(), 0, { onItem: (item) => item === 1 && source.emit(inner.multi) });
    source.emit(Uni.createFrom().item(1));
    recorder.request(3);
    inner.emit(2);
    expect([recorder.signals, inner.requested]).toEqual([[1, 2], 2]);
  });

  it('reads only a little ahead of a handler that switches to a synchronous stream', () => {
    const [source, first] = probes(2);
    let read = 0;
    const long = from.range(1, 100_000).invoke(() => read++);
    const recorder = record(
      source.multi
        .onItem()
        .transformToMulti((i) => (i ? long : first.multi))
        .switchToLatest(),
      Infinity,
      {
        onItem: (item, self) => (item === 0 && source.emit(1)) || (item === 200 && self.cancel()),
      },
    );
    source.emit(0);
    first.emit(0);
    expect([recorder.signals, read]).toEqual([upTo(201), 200]);
  });

  it('keeps the stack flat when each of 100,000 items causes the next switch', () => {
    const source = new Probe();
    const recorder = record(toStreams(source.multi).switchToLatest(), 0, {
      onItem: (item) => item < 100_000 && source.emit(item + 1),
    });
    source.emit(1);
    expect(recorder.request(Infinity).signals).toHaveLength(100_000);
  });
});

describe('ignoreWhileBusy()', () => {
  it('drops the items that come while work runs', () => {
    const { source, inners, flatten } = setUp();
    const recorder = record(flatten.ignoreWhileBusy(), 2);
    source.emit(0, 1);
    inners[0].emit('a').complete();
    source.emit(2);
    inners[2].emit('c');
    expect([recorder.signals, inners[1].subscriptions]).toEqual([['a', 'c'], 0]);
    expect([source.requested, inners[2].requested]).toEqual([Infinity, 1]);
  });

  it('drops the items that come while a result waits for demand', () => {
    const source = new Probe();
    const recorder = record(toUnis(source.multi).ignoreWhileBusy(), 0);
    source.emit(1, 2);
    recorder.request(5);
    source.emit(3);
    expect(recorder.signals).toEqual([1, 3]);
  });
});

it('loses, repeats and stalls nothing, whatever the inner streams, the concurrency and the demand', async () => {
  const kinds: ((items: number[]) => StreamLike<number>)[] = [
    (items) => items,
    (items) => items.values(),
    (items) => from.iterable(items).call(async () => {}),
    (items) => from.emitter((emitter) => (items.forEach(emitter.emit), emitter.complete())),
    (items) => (items.length === 1 ? Promise.resolve(items[0]) : from.iterable(items).flatMap(async (item) => item)),
  ];
  const shapes = fc.array(fc.tuple(fc.nat(kinds.length - 1), fc.nat(4)));
  const property = fc.asyncProperty(
    shapes,
    fc.nat(3),
    fc.nat(3),
    fc.boolean(),
    fc.constantFrom('merge', 'mergeOrdered', 'mergeByKey'),
    async (shape, concurrency, batch, inside, way) => {
      let total = 0;
      const inners = shape.map(([kind, size]) => kinds[kind](upTo(size).map(() => total++)));
      const flatten = from
        .iterable(inners)
        .onItem()
        .transformToMulti((inner) => inner);
      const demand = batch || Infinity;
      const keyOf = (inner: StreamLike<number>) => inners.indexOf(inner) % 2;
      const merged = () => (way === 'mergeByKey' ? flatten.mergeByKey(keyOf, concurrency) : flatten[way](concurrency));
      const recorder = record(concurrency ? merged() : flatten.concatenate(), demand, {
        onItem: (_, self) => inside && self.request(1),
      });
      for (let i = 0; i <= total; i++) await (inside || recorder.request(demand));
      await settle();
      const items = recorder.signals.slice(0, -1) as number[];
      const isOrdered = concurrency === 0 || way === 'mergeOrdered' || (concurrency === 1 && way === 'merge');
      expect(isOrdered ? items : items.sort((a, b) => a - b)).toEqual(upTo(total));
      expect(recorder.signals.at(-1)).toBe(COMPLETED);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 500 });
});
