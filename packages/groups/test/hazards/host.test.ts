import { getEventListeners } from 'node:events';
import { Readable } from 'node:stream';
import { Multi, Uni } from 'mutiny-ts';
import type * as Library from 'mutiny-ts';
import { turn, useFakeHost } from '../support/host.js';
import { boom, failing, flaky, just, ManualUni, observe, oops } from '../support/uni-probes.js';

useFakeHost();
const DAY = 86_400_000;
const never = Uni.createFrom().nothing();

describe('time', () => {
  const waits: [string, (duration: any) => Uni<unknown>][] = [
    ['a delay', (duration) => just(1).onItem().delayIt().by(duration)],
    ['a timeout', (duration) => never.ifNoItem().after(duration).fail()],
    ['a back-off', (duration) => flaky(1).uni.onFailure().retry().withBackOff(duration).withJitter(0).atMost(1)],
    ["a stream's time limit", (duration) => Multi.createFrom().nothing().select().first(duration).toUni()],
  ];

  describe.each(waits)('%s', (_, waiting) => {
    it('of 30 days lasts 30 days', () => {
      const run = observe(waiting('30d'));
      jest.advanceTimersByTime(30 * DAY - 1);
      expect(run.signals).toHaveLength(0);
      jest.advanceTimersByTime(1);
      expect(run.signals).toHaveLength(1);
    });

    it('of 30 days leaves no timer if it is cancelled on day 29', () => {
      const run = observe(waiting('30d'));
      jest.advanceTimersByTime(29 * DAY);
      run.cancel();
      expect(jest.getTimerCount()).toBe(0);
    });

    it.each([NaN, -1, '5 sec', '1.5x'])('of %p throws while the chain is built', (duration) => {
      expect(() => waiting(duration)).toThrow(RangeError);
    });
  });

  it('a call that succeeds long before its timeouts leaves no timer', async () => {
    expect(
      await Uni.createFrom()
        .promise(async () => 1)
        .ifNoItem()
        .after('1h')
        .fail()
        .await()
        .atMost('1d'),
    ).toBe(1);
    expect(jest.getTimerCount()).toBe(0);
  });
});

describe.each<[string, (uni: Uni<unknown>) => Library.UniSubscribe<unknown> | Library.MultiSubscribe<unknown>]>([
  ['Unis', (uni) => uni.subscribe()],
  ['Multis', (uni) => uni.toMulti().subscribe()],
])('one long-lived signal, shared by %s,', (_, subscribe) => {
  it('has no listener after 100,000 runs, and refers to none of them', async () => {
    const { signal } = new AbortController();
    const sources = [just(1), failing(boom), never];
    const samples: WeakRef<object>[] = [];
    const run = (i: number): void => {
      const callback = (): void => {};
      if (i % 1_000 === 0) samples.push(new WeakRef(callback));
      subscribe(sources[i % 3])
        .using({ signal })
        .with(callback, callback)
        .cancel();
    };
    for (let i = 0; i < 100_000; i++) run(i);
    await turn();
    gc!();
    expect(samples.filter((sample) => sample.deref())).toHaveLength(0);
    expect(getEventListeners(signal, 'abort')).toHaveLength(0);
  });

  it('has one listener for 1,000 runs at once, which is too few for a warning, and its abort stops them all', () => {
    const controller = new AbortController();
    const source = new ManualUni();
    const onFailure = jest.fn();
    for (let i = 0; i < 1_000; i++)
      subscribe(source.uni)
        .using(controller)
        .with(() => {}, onFailure);
    expect(getEventListeners(controller.signal, 'abort')).toHaveLength(1);
    controller.abort(oops);
    expect([source.cancelled, onFailure.mock.calls.length]).toEqual([1_000, 1_000]);
    expect(getEventListeners(controller.signal, 'abort')).toHaveLength(0);
  });
});

describe('a Uni that is an item', () => {
  it.each<[string, (item: Uni<unknown>) => Uni<unknown>]>([
    ['a Uni', (item) => Uni.createFrom().item(item)],
    ['map', (item) => just(0).map(() => item)],
    ['chain', (item) => just(0).chain(() => just(item))],
    ['an emitter', (item) => Uni.createFrom().emitter((emitter) => emitter.complete(item))],
    ['recoverWithItem', (item) => failing(boom).onFailure().recoverWithItem(item)],
    ['continueWith', (item) => just(null).onItem().ifNull().continueWith(item)],
    [
      'call, eventually and cache',
      (item) =>
        just(item)
          .call(() => just(0))
          .eventually(() => {})
          .cache(),
    ],
    [
      'a tuple',
      (item) =>
        just(item)
          .and(just(0))
          .map(([first]) => first),
    ],
    ['a Multi', (item) => Multi.createFrom().items(item).toUni()],
    [
      'a merge',
      (item) =>
        Multi.createFrom()
          .items(0)
          .onItem()
          .transformToUniAndMerge(() => just(item))
          .toUni(),
    ],
  ])('of %s is not run', async (_, carry) => {
    const inner = new ManualUni();
    const run = observe(carry(inner.uni));
    await turn();
    expect(run.item).toBe(inner.uni);
    expect(inner.started).toBe(0);
  });

  it('of an awaited tuple, of for await or of forEach is not run', async () => {
    const inner = new ManualUni();
    const stream = Multi.createFrom().items(inner.uni);
    const seen = [(await just(inner.uni).and(just(0)))[0]];
    for await (const item of stream) seen.push(item);
    await stream.forEach((item) => void seen.push(item));
    expect([seen.map((item) => item === inner.uni), inner.started]).toEqual([[true, true, true], 0]);
  });

  it('is run by toPromise, since a promise cannot hold it', async () => {
    jest.spyOn(console, 'warn').mockImplementation(() => {});
    expect(await just(just(1)).toPromise()).toBe(1);
  });
});

describe.each<[string, (read: () => Uint8Array, destroy: () => void) => AsyncIterable<Uint8Array>]>([
  [
    'Node',
    (read, destroy) =>
      new Readable({
        objectMode: true,
        highWaterMark: 2,
        read() {
          this.push(read());
        },
        destroy: (_error, done) => (destroy(), done(null)),
      }),
  ],
  ['Web', (read, destroy) => new ReadableStream({ pull: (controller) => controller.enqueue(read()), cancel: destroy })],
])('an endless %s stream into a slow consumer', (_, open) => {
  const chunk = new Uint8Array(1 << 20);

  it.each(['cancel', 'failure'])('is read only a little ahead, and is destroyed by a %s', async (end) => {
    const [read, destroy] = [jest.fn(() => chunk), jest.fn()];
    const consumer = new ManualUni();
    const run = observe(
      Multi.createFrom()
        .iterable(open(read, destroy))
        .call(() => consumer.uni)
        .collect()
        .asList(),
    );
    for (let i = 0; i < 20; i++) {
      await turn();
      consumer.complete(null);
    }
    await turn();
    expect(consumer.started).toBe(21);
    expect(read.mock.calls.length).toBeLessThan(30);
    if (end === 'cancel') run.cancel();
    else consumer.fail(boom);
    await turn();
    expect(destroy).toHaveBeenCalledTimes(1);
  });
});
