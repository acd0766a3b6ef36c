import { Multi, Uni } from 'mutiny-ts';
import { after, start, Timeline } from '../support/clean-ups.js';
import { useFakeHost } from '../support/host.js';
import { boom, never, upTo } from '../support/values.js';

useFakeHost();
const [uni, multi] = [Uni.createFrom(), Multi.createFrom()];
let t: Timeline;
beforeEach(() => (t = new Timeline()));

function abortAt(millis: number): AbortSignal {
  const caller = new AbortController();
  setTimeout(() => caller.abort(boom), millis);
  return caller.signal;
}

/** Work that ignores its signal, in each place where a callback may start it. */
const WORK: Record<string, (work: () => Promise<void>) => Multi<unknown>> = {
  'a promise': (work) => uni.promise(work).toMulti(),
  'a clean-up that was running': (work) => uni.item(1).eventually(work).toMulti(),
  'a mapper': (work) => multi.item(1).flatMap(work),
  'a supplier of a stream': (work) => multi.deferred(work),
  'an async producer': (work) => multi.emitter(work),
  'an async generator': (work) =>
    multi.iterable(async function* () {
      yield await work();
    }),
  'what an inner timeout abandoned': (work) =>
    uni.promise(work).ifNoItem().after(1).recoverWithUni(uni.nothing()).toMulti(),
  'a promise that outlasted an earlier run': (work) => {
    const shared = work();
    start(uni.promise(() => shared)).cancel();
    return uni.promise(() => shared).toMulti();
  },
};

const WAITS: Record<string, (stream: Multi<unknown>) => PromiseLike<unknown>> = {
  "a Uni's graceful timeout": (stream) => stream.toUni().ifNoItem().after(5).gracefully().fail(),
  "a Multi's graceful timeout": (stream) => stream.ifNoItem().after(5).gracefully().fail().toUni(),
  'a graceful toPromise': (stream) => stream.toUni().toPromise({ signal: abortAt(5), graceful: true }),
  'a graceful forEach': (stream) => stream.forEach(() => {}, { signal: abortAt(5), graceful: true }),
  'a graceful loop': (stream) => {
    const items = stream
      .subscribe()
      .using({ graceful: true })
      .using({ signal: abortAt(5) })
      .asAsyncIterable();
    return items[Symbol.asyncIterator]().next();
  },
  "a Uni's stopped": (stream) => {
    const run = start(stream.toUni());
    setTimeout(() => run.cancel(), 5);
    return run.stopped;
  },
  "a Multi's stopped": (stream) =>
    stream
      .subscribe()
      .using({ signal: abortAt(5) })
      .with(() => {}).stopped,
};

describe.each(Object.keys(WAITS))('%s', (wait) => {
  it.each(Object.keys(WORK))('waits without limit for %s', async (work) => {
    WAITS[wait](WORK[work](t.slow('work', 60_000))).then(t.note('answer'), t.note('answer'));
    expect(await t.finish()).toEqual(['60000 work', '60000 answer']);
  });

  it('does not wait for a promise that was an argument', async () => {
    WAITS[wait](multi.nothing().select().until(never())).then(t.note('answer'), t.note('answer'));
    expect(await t.finish()).toEqual(['5 answer']);
  });
});

describe('gracefully()', () => {
  it('starts the fallback once the work has stopped', async () => {
    t.watch(
      uni
        .promise(t.slow('work', 20))
        .ifNoItem()
        .after(5)
        .gracefully()
        .recoverWithUni(() => after(1, 'fallback')),
    );
    expect(await t.finish()).toEqual(['20 work', '21 item "fallback"']);
  });

  it('answers at once, and synchronously, if nothing runs', () => {
    uni.nothing().ifNoItem().after(5).gracefully().recoverWithItem(1).subscribe().with(t.note('item'));
    jest.advanceTimersByTime(5);
    expect(t.events).toEqual(['5 item']);
  });

  it('can be cancelled while it waits', async () => {
    const graceful = uni
      .promise(t.slow('work', 20))
      .ifNoItem()
      .after(5)
      .gracefully()
      .recoverWithItem(t.note('fallback'));
    t.watch(graceful.ifNoItem().after(10).fail());
    expect(await t.finish()).toEqual(['10 failed TimeoutException', '20 work']);
  });

  it("makes a hedge's winner wait for its losers", async () => {
    const attempts = [t.slow('loser', 50), () => after(1, 'won')];
    t.watch(
      uni
        .promise<unknown>(() => attempts.shift()!())
        .ifNoItem()
        .after(5)
        .gracefully()
        .hedge(),
    );
    expect(await t.finish()).toEqual(['50 loser', '50 item "won"']);
  });

  it('refuses arguments, as the run option refuses what is no boolean', () => {
    expect(() => (uni.nothing().ifNoItem().after(1) as any).gracefully(5)).toThrow('gracefully() takes no arguments');
    expect(() => uni.nothing().toPromise({ graceful: 'yes' as any })).toThrow('graceful must be true or false');
  });
});

describe('stopped', () => {
  it('resolves after an item, a failure or completion, also when it is first asked for then', async () => {
    const runs = [uni.item(1), uni.failure(boom), multi.items(1), multi.failure(boom)].map(start);
    expect(await Promise.all(runs.map(({ stopped }) => stopped))).toHaveLength(4);
  });

  it('does not resolve while the run goes on', async () => {
    start(uni.promise(t.slow('work', 20))).stopped.then(t.note('stopped'));
    expect(await t.finish()).toEqual(['20 work', '20 stopped']);
  });

  it.each<[string, (work: () => Promise<void>) => Uni<unknown> | Multi<unknown>]>([
    ['a step', (work) => uni.promise(() => after(1)).chain(work)],
    ['a mapper', (work) => multi.ticks().every(1).flatMap(work)],
    ['a producer', (work) => uni.promise(() => after(1)).chain(() => uni.emitter(work))],
  ])('waits for the promise of %s that has cancelled its own run', async (_, chain) => {
    const run = start(chain(() => (run.cancel(), t.slow('work', 20)())));
    run.stopped.then(t.note('stopped'));
    expect((await t.finish()).map((event) => event.split(' ')[1])).toEqual(['work', 'stopped']);
  });

  it('waits for each of many promises that other runs have left too', async () => {
    const promises = upTo(40).map((n) => after(n));
    for (const promise of promises) start(uni.promise(() => promise)).cancel();
    const run = start(multi.iterable(promises).flatMap((promise) => promise));
    run.cancel();
    run.stopped.then(t.note('stopped'));
    expect(await t.finish()).toEqual(['39 stopped']);
  });
});

describe('until(signal)', () => {
  it('completes a selection and opens a skip when it aborts', async () => {
    const ticks = multi.ticks().every(10).select().first(4);
    t.watch(ticks.select().until(abortAt(15)).collect().asList());
    t.watch(ticks.skip().until(abortAt(15)).collect().asList());
    expect(await t.finish()).toEqual(['15 item [0,1]', '30 item [2,3]']);
  });

  it('acts at once on a signal that has aborted', async () => {
    expect(await multi.items(1, 2).select().until(AbortSignal.abort()).collect().asList()).toEqual([]);
    expect(await multi.items(1, 2).skip().until(AbortSignal.abort()).collect().asList()).toEqual([1, 2]);
  });

  it('leaves no listener', async () => {
    const { signal } = new AbortController();
    const remove = jest.spyOn(signal, 'removeEventListener');
    await multi.items(1).select().until(signal).collect().asList();
    expect(remove).toHaveBeenCalledTimes(1);
  });
});
