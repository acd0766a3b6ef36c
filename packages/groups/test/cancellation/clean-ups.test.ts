import { AsyncLocalStorage } from 'node:async_hooks';
import { Bulkhead, CircuitBreaker, Infrastructure, Multi, Schedulers, TimeoutException, Uni } from 'mutiny-ts';
import { after, rows, start, Timeline } from '../support/clean-ups.js';
import { settle, useFakeHost } from '../support/host.js';
import { boom, never, throwing, upTo } from '../support/values.js';

const host = useFakeHost();
const [uni, multi] = [Uni.createFrom(), Multi.createFrom()];
let t: Timeline;
let warn: jest.SpyInstance;
beforeEach(() => {
  t = new Timeline();
  warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
});

/** Each kind of clean-up, in a stream that is waiting when the cancel comes. */
const KINDS: Record<string, (cleanUp: () => Promise<void>) => Multi<unknown>> = {
  eventually: (cleanUp) => uni.nothing().eventually(cleanUp).toMulti(),
  'onCancellation of a Uni': (cleanUp) => uni.nothing().onCancellation().call(cleanUp).toMulti(),
  'onTermination of a Uni': (cleanUp) => uni.nothing().onTermination().call(cleanUp).toMulti(),
  'the emitter of a Uni': (cleanUp) => uni.emitter((e) => void e.onTermination(cleanUp)).toMulti(),
  'the resource of a Uni': (cleanUp) =>
    uni
      .resource(
        () => 1,
        () => uni.nothing(),
      )
      .withFinalizer(cleanUp)
      .toMulti(),
  'the finally of steps': (cleanUp) =>
    uni
      .steps(function* () {
        try {
          yield* uni.nothing();
        } finally {
          yield* uni.promise(cleanUp);
        }
      })
      .toMulti(),
  'onCancellation of a Multi': (cleanUp) => multi.nothing().onCancellation().call(cleanUp),
  'onTermination of a Multi': (cleanUp) => multi.nothing().onTermination().call(cleanUp),
  "an emitter's onTermination": (cleanUp) => multi.emitter((e) => void e.onTermination(cleanUp)),
  "an emitter's onCancellation": (cleanUp) => multi.emitter((e) => void e.onCancellation(cleanUp)),
  'the resource of a Multi': (cleanUp) =>
    multi
      .resource(
        () => 1,
        () => multi.nothing(),
      )
      .withFinalizer(cleanUp),
  "an iterator's return": (cleanUp) => multi.iterable(rows(cleanUp)).concatMap(() => multi.nothing()),
  'a memoized Uni': (cleanUp) => uni.nothing().eventually(cleanUp).cache().toMulti(),
  'a broadcast': (cleanUp) =>
    multi
      .nothing()
      .onCancellation()
      .call(cleanUp)
      .broadcast()
      .withCancellationAfterLastSubscriberDeparture()
      .toAllSubscribers(),
  'a split': (cleanUp) =>
    multi
      .nothing()
      .onCancellation()
      .call(cleanUp)
      .split(['all'], () => 'all')
      .get('all'),
};

describe('a cancel', () => {
  it.each(Object.keys(KINDS))('makes an outer clean-up wait for %s', async (kind) => {
    const run = start(KINDS[kind](t.slow('inner', 20)).onCancellation().invoke(t.note('outer')));
    await settle();
    run.cancel();
    t.watch(run.stopped);
    expect(await t.finish()).toEqual(['20 inner', '20 outer', '20 item undefined']);
  });

  it('runs clean-ups in turn, also after one that fails', async () => {
    const failing = () => after(10).then(throwing(boom));
    start(uni.nothing().eventually(t.slow('first', 20)).eventually(failing).eventually(t.note('third'))).cancel();
    expect(await t.finish()).toEqual(['20 first', '30 third']);
    expect(host.dropped).toEqual([[boom, 'clean-up']]);
  });

  it("runs an emitter's clean-ups in turn", async () => {
    start(multi.emitter((e) => void e.onTermination(t.slow('first', 20)).onTermination(t.slow('second', 5)))).cancel();
    expect(await t.finish()).toEqual(['20 first', '25 second']);
  });

  it('aborts every signal and frees every guard before it waits for anything', async () => {
    const pool = new Bulkhead({ concurrency: 1 });
    let outer: AbortSignal;
    const work = uni.nothing().eventually(t.slow('inner', 20));
    start(uni.deferred(({ signal }) => ((outer = signal), work)).guardedBy(pool)).cancel();
    expect([outer!.aborted, pool.running]).toEqual([true, 0]);
    await t.finish();
  });

  it.each<[string, (a: Uni<never>, b: Uni<never>) => Uni<unknown>]>([
    ['a zip of Unis', (a, b) => a.and(b)],
    ['a merge', (a, b) => Multi.merge().streams(a, b).toUni()],
    ['a zip of streams', (a, b) => Multi.zip().streams(a, b).asTuple().toUni()],
  ])('cleans up the members of %s side by side, and what lies below after all', async (_, combine) => {
    const member = (name: string, millis: number) => uni.nothing().eventually(t.slow(name, millis));
    start(combine(member('a', 30), member('b', 20)).eventually(t.note('below'))).cancel();
    expect(await t.finish()).toEqual(['20 b', '30 a', '30 below']);
  });

  it('waits for a clean-up that was running already', async () => {
    start(uni.item(1).eventually(t.slow('running', 20)).eventually(t.note('outer'))).cancel();
    expect(await t.finish()).toEqual(['20 running', '20 outer']);
  });

  it('keeps the order through 300 nested timeouts', async () => {
    const order: number[] = [];
    const wrap = (inner: Uni<never>, n: number) =>
      inner
        .eventually(() => (n % 2 ? after(1).then(() => order.push(n)) : order.push(n)))
        .ifNoItem()
        .after('1h')
        .fail();
    start(upTo(300).reduce(wrap, uni.nothing())).cancel();
    await t.finish();
    expect(order).toEqual(upTo(300));
  });

  it('runs a clean-up that had to wait in the async context of its own subscriber', async () => {
    const store = new AsyncLocalStorage();
    const [stores, gates]: any[][] = [[], []];
    const work = uni
      .nothing()
      .eventually(() => uni.emitter((e) => gates.push(e)))
      .eventually(() => stores.push(store.getStore()));
    store.run('mine', () => start(work)).cancel();
    store.run('other', () => gates[0].complete());
    expect(stores).toEqual(['mine']);
  });

  it('does not wait for a promise or a generator that only a later clean-up could end', async () => {
    async function* blocked() {
      yield await never();
    }
    start(uni.promise(never).eventually(t.note('promise'))).cancel();
    start(multi.resource(() => 1, blocked).withFinalizer(t.note('generator'))).cancel();
    expect(t.events).toEqual(['0 promise', '0 generator']);
  });

  it('lets a clean-up use the guard of its call', () => {
    const pool = new Bulkhead({ concurrency: 1, queue: 1 });
    start(
      uni
        .nothing()
        .onCancellation()
        .call(() => uni.item(t.note('undone')).guardedBy(pool))
        .guardedBy(pool),
    ).cancel();
    expect(t.events).toEqual(['0 undone']);
  });

  it('stops the source of groups before any clean-up runs', () => {
    const source = multi.emitter<number>((e, { signal }) => {
      signal.onabort = t.note('stopped');
      e.emit(1).onTermination(t.note('source'));
    });
    const groups = source
      .group()
      .by((n) => n)
      .onCancellation()
      .invoke(t.note('outer'));
    start(groups.flatMap((group) => group)).cancel();
    expect(t.events).toEqual(['0 stopped', '0 source', '0 outer']);
  });

  it.each<[string, (inner: Uni<number>) => Uni<number>]>([
    ['nothing', (inner) => inner],
    ['a timeout', (inner) => inner.ifNoItem().after(5).fail()],
    ['a retry', (inner) => inner.onFailure().retry().atMost(1)],
    ['guards', (inner) => inner.guardedBy(new CircuitBreaker(), new Bulkhead({ concurrency: 1 }))],
  ])('from inside onSubscribe cleans up, with %s between, and starts nothing', (_, wrap) => {
    const work = uni.item(() => (t.note('started')(), 1)).eventually(t.note('eventually'));
    wrap(work)
      .onCancellation()
      .invoke(t.note('cancel'))
      .subscribe()
      .withSubscriber({ onSubscribe: (run) => run.cancel(), onItem() {}, onFailure() {} });
    expect(t.events).toEqual(['0 eventually', '0 cancel']);
  });

  it.each<[string, () => Uni<unknown> | Multi<unknown>]>([
    ['eventually', () => uni.failure(boom).eventually(() => after(5))],
    ['emitOn', () => uni.failure(boom).emitOn(Schedulers.timer)],
    [
      'onFailure().call',
      () =>
        uni
          .failure(boom)
          .onFailure()
          .call(() => after(5)),
    ],
    [
      'onTermination of a Multi',
      () =>
        multi
          .failure(boom)
          .onTermination()
          .call(() => after(5)),
    ],
    [
      'a consumer',
      () =>
        multi
          .items(1, 2)
          .onCancellation()
          .call(() => after(5))
          .map(throwing(boom))
          .toUni(),
    ],
    [
      'a resource',
      () =>
        uni
          .resource(
            () => 1,
            () => uni.failure(boom),
          )
          .withFinalizer(() => after(5)),
    ],
  ])('reports the failure that %s holds as dropped', async (_, chain) => {
    start(chain()).cancel();
    await t.finish();
    expect(host.dropped).toEqual([[boom, 'late']]);
  });
});

describe("the work's signal", () => {
  const sources: [string, (use: (scope: any) => any) => any][] = [
    ['a promise', (use) => uni.promise(use)],
    ['a mapper', (use) => multi.items(1).flatMap((_, scope) => use(scope))],
    ['an emitter', (use) => multi.emitter((_, scope) => void use(scope))],
  ];

  it.each(sources)("of %s has the TimeoutException or the caller's reason as its cause", async (_, source) => {
    const scopes: any[] = [];
    const work = source((scope) => (scopes.push(scope), never()));
    const caller = new AbortController();
    const failures: unknown[] = [];
    work
      .ifNoItem()
      .after(1)
      .fail()
      .subscribe()
      .with(
        () => {},
        (failure) => failures.push(failure),
      );
    work
      .subscribe()
      .using({ signal: caller.signal })
      .with(() => {});
    start(work).cancel();
    caller.abort(boom);
    await t.finish();
    expect(scopes.map(({ signal }) => signal.reason.name)).toEqual(['AbortError', 'AbortError', 'AbortError']);
    expect(failures[0]).toBeInstanceOf(TimeoutException);
    expect(scopes.map(({ signal }) => signal.reason.cause)).toEqual([failures[0], boom, undefined]);
  });

  it('does not abort once its work has ended', async () => {
    let first: AbortSignal;
    start(
      uni
        .promise(async ({ signal }) => (first = signal))
        .chain(never)
        .ifNoItem()
        .after(10)
        .fail(),
    );
    await t.finish();
    expect(first!.aborted).toBe(false);
  });
});

describe('a stream that ends early', () => {
  const ENDINGS: Record<string, (stream: Multi<number>) => PromiseLike<unknown>> = {
    break: async (stream) => {
      for await (const item of stream) if (item === 0) break;
    },
    'a loop over first': async (stream) => {
      for await (const item of stream.select().first(2)) void item;
    },
    'a loop over a map that throws': async (stream) => {
      for await (const item of stream.map(throwing(boom))) void item;
    },
    first: (stream) => stream.select().first(2).collect().asList(),
    'first with a predicate': (stream) =>
      stream
        .select()
        .first((n) => n < 2)
        .collect()
        .asList(),
    toUni: (stream) => stream.toUni(),
    'forEach that throws': (stream) => stream.forEach(throwing(boom)),
    'forEach that rejects': (stream) => stream.forEach(() => Promise.reject(boom)),
    'a mapper that rejects': (stream) =>
      stream
        .concatMap(() => Promise.reject(boom))
        .collect()
        .asList(),
    'an inner stream whose callback throws': (stream) =>
      multi
        .item(1)
        .flatMap(() => stream.map(throwing(boom)))
        .toUni(),
    'the cancel of a web stream': async (stream) => {
      const reader = stream.convert().toReadableStream().getReader();
      await reader.read();
      await reader.cancel();
    },
  };

  it.each(Object.keys(ENDINGS))('has cleaned up when the result arrives: %s', async (ending) => {
    ENDINGS[ending](multi.iterable(rows(t.slow('closed', 20)))).then(t.note('result'), t.note('result'));
    expect(await t.finish()).toEqual(['20 closed', '20 result']);
  });

  it.each(Object.keys(ENDINGS))('closes a generator before the resource that it reads: %s', async (ending) => {
    const stream = multi
      .resource(
        () => 1,
        () => rows(t.slow('cursor', 20)),
      )
      .withFinalizer(t.slow('connection', 5));
    ENDINGS[ending](stream).then(t.note('result'), t.note('result'));
    expect(await t.finish()).toEqual(['20 cursor', '25 connection', '25 result']);
  });

  it.each([false, true])(
    'inside a resource is closed before that completes, cancelled meanwhile: %s',
    async (cancels) => {
      const firstRow = () =>
        multi
          .iterable(rows(t.slow('cursor', 20)))
          .select()
          .first(1);
      const run = start(
        multi.resource(() => 1, firstRow).withFinalizer(t.note('commit'), t.note('failed'), t.note('cancelled')),
      );
      if (cancels) setTimeout(() => run.cancel(), 10);
      expect(await t.finish()).toEqual(['20 cursor', '20 commit']);
    },
  );

  it('completes at once for a plain subscriber', async () => {
    multi
      .iterable(rows(t.slow('closed', 20)))
      .select()
      .first(1)
      .subscribe()
      .with(() => {}, undefined, t.note('completed'));
    expect(await t.finish()).toEqual(['0 completed', '20 closed']);
  });

  it('does not wait for the cancel of one branch of a web stream', async () => {
    const [branch] = new ReadableStream({ pull: (controller) => controller.enqueue(1) }).tee();
    expect(await multi.readableStream(branch).toUni()).toBe(1);
  });

  it('is not kept running by the clean-up of the stream that ends it', async () => {
    const stop = multi.ticks().startingAfter(15).every(100).onCancellation().call(t.slow('stop closed', 50));
    t.watch(multi.ticks().every(10).select().until(stop).collect().asList());
    expect(await t.finish()).toEqual(['65 stop closed', '65 item [0,1]']);
  });

  it.each([false, true])('lets an abort end the wait of a break, graceful: %s', async (graceful) => {
    const caller = new AbortController();
    const stream = multi
      .iterable(rows(t.slow('closed', 20)))
      .subscribe()
      .using({ signal: caller.signal, graceful });
    const leave = async () => {
      for await (const item of stream.asAsyncIterable()) return item;
    };
    t.watch(leave());
    setTimeout(() => caller.abort(), 5);
    expect(await t.finish()).toEqual(graceful ? ['20 closed', '20 item 0'] : ['5 item 0', '20 closed']);
  });
});

describe('a race', () => {
  const failLater = () => uni.promise(() => after(5).then(throwing(boom)));
  const RACES: Record<string, (slow: Uni<never>) => PromiseLike<unknown>> = {
    'a timeout': (slow) => slow.ifNoItem().after(5).fail(),
    "a stream's timeout": (slow) => slow.toMulti().ifNoItem().after(5).fail().collect().asList(),
    'a timeout over a consumer': (slow) => slow.toMulti().toUni().ifNoItem().after(5).fail(),
    'an abort': (slow) => {
      const caller = new AbortController();
      setTimeout(() => caller.abort(), 5);
      return slow.toPromise({ signal: caller.signal });
    },
    'the abort of a loop': (slow) => {
      const caller = new AbortController();
      setTimeout(() => caller.abort(), 5);
      const items = slow.toMulti().subscribe().using({ signal: caller.signal }).asAsyncIterable();
      return items[Symbol.asyncIterator]().next();
    },
    or: (slow) =>
      slow
        .or()
        .unis(uni.promise(() => after(5)))
        .toMulti()
        .toUni(),
    'a hedge': (slow) => {
      let attempts = 0;
      return uni
        .deferred(() => (attempts++ ? uni.item(1) : slow))
        .ifNoItem()
        .after(5)
        .hedge();
    },
    'a failing member of a zip': (slow) => slow.and(failLater()),
    'a failing member of a merge': (slow) => Multi.merge().streams(slow.toMulti(), failLater()).collect().asList(),
    'a failing call of a merge': (slow) =>
      multi
        .items(slow, failLater())
        .flatMap((call) => call)
        .collect()
        .asList(),
    'a failing member of a zip of streams': (slow) => Multi.zip().streams(slow, failLater()).asTuple().toUni(),
    switchToLatest: (slow) =>
      multi
        .ticks()
        .every(5)
        .select()
        .first(2)
        .onItem()
        .transformToUni((n) => (n ? uni.item(n) : slow))
        .switchToLatest()
        .collect()
        .asList(),
  };

  it.each(Object.keys(RACES))('answers at once, with its clean-ups in order behind it: %s', async (race) => {
    const slow = uni.nothing().eventually(t.slow('inner', 20)).eventually(t.note('outer'));
    RACES[race](slow).then(t.note('answer'), t.note('answer'));
    expect(await t.finish()).toEqual(['5 answer', '25 inner', '25 outer']);
  });

  it.each(Object.keys(RACES))('leaves no timer beside a clean-up that hangs: %s', async (race) => {
    RACES[race](uni.nothing().eventually(never)).then(t.note('answer'), t.note('answer'));
    expect([await t.finish(), Date.now(), warn.mock.calls]).toEqual([['5 answer'], 5, []]);
  });
});

describe('a clean-up that hangs', () => {
  it('holds the next one up for five seconds, and is named in a warning', async () => {
    const rollBack = () => never();
    start(uni.nothing().eventually(rollBack).eventually(t.slow('second', 4_000)).eventually(t.note('third'))).cancel();
    expect(await t.finish()).toEqual(['9000 second', '9000 third']);
    expect(warn.mock.calls).toEqual([
      [expect.stringContaining('the clean-up rollBack in eventually(action) has not ended')],
    ]);
  });

  it("holds a consumer's result up for five seconds", async () => {
    t.watch(multi.iterable(rows(never)).toUni());
    expect(await t.finish()).toEqual(['5000 item 0']);
    expect(warn.mock.calls).toEqual([[expect.stringContaining("an iterator's return()")]]);
  });

  it('loses its timer when the consumer stops waiting', async () => {
    t.watch(multi.iterable(rows(never)).toUni().ifNoItem().after(10).fail());
    expect([await t.finish(), Date.now(), warn.mock.calls]).toEqual([['10 failed TimeoutException'], 10, []]);
  });

  it('is waited for without limit by stopped', async () => {
    const run = start(uni.nothing().eventually(t.slow('slow', 60_000)).eventually(t.note('next')));
    run.cancel();
    run.stopped.then(t.note('stopped'));
    expect(await t.finish()).toEqual(['5000 next', '60000 slow', '60000 stopped']);
  });

  it('is still waited for if the scheduler refuses the timer', async () => {
    Infrastructure.setDefaultScheduler({ now: Date.now, schedule: throwing(boom) });
    start(uni.nothing().eventually(t.slow('inner', 20)).eventually(t.note('outer'))).cancel();
    expect(await t.finish()).toEqual(['20 inner', '20 outer']);
    expect(host.unhandled.splice(0)).toEqual([boom]);
  });
});
