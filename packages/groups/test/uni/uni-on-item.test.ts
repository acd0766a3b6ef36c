import { Multi } from 'mutiny-ts';
import {
  itFailsWithWhatIsThrown,
  itFeedsFromEmitter,
  itPassesFailureAndCancel,
  itWaitsForWork,
} from '../support/uni-contracts.js';
import { useFakeHost } from '../support/host.js';
import { boom, just, ManualUni, observe, oops, throwing } from '../support/uni-probes.js';

useFakeHost();

describe('results', () => {
  it('transform gives its mapper the item and nothing else', () => {
    const mapper = jest.fn((n: number) => n + 1);
    expect(observe(just(1).onItem().transform(mapper)).item).toBe(2);
    expect(mapper.mock.calls).toEqual([[1]]);
  });

  it('transform does not wait for a promise', () => {
    const promise = Promise.resolve(2);
    expect(
      observe(
        just(1)
          .onItem()
          .transform(() => promise),
      ).item,
    ).toBe(promise);
  });

  it.each(['invoke', 'call'] as const)('%s shows the item and passes it on', (method) => {
    const callback = jest.fn((_item: number) => just('other'));
    expect(observe(just(1).onItem()[method](callback)).item).toBe(1);
    expect(callback.mock.calls[0][0]).toBe(1);
  });

  it('transformToUni and transformWithEmitter start from the item', () => {
    expect(
      observe(
        just(1)
          .onItem()
          .transformToUni((n) => just(n + 1)),
      ).item,
    ).toBe(2);
    expect(
      observe(
        just(1)
          .onItem()
          .transformWithEmitter((n, emitter) => emitter.complete(n + 1)),
      ).item,
    ).toBe(2);
  });

  it('transformToUni points to the right method when it is given a value or a stream', () => {
    const messageFor = (result: any) =>
      String(
        observe(
          just(1)
            .onItem()
            .transformToUni(() => result),
        ).failure,
      );
    expect(messageFor(2)).toMatch(/transformToUni.*use transform\(\)/);
    expect(messageFor(Multi.createFrom().empty())).toMatch(/use transformToMulti\(\)/);
  });

  it('failWith fails with a value, or with what a function makes of the item', () => {
    expect(observe(just(1).onItem().failWith(boom)).failure).toBe(boom);
    expect(
      observe(
        just(1)
          .onItem()
          .failWith((n) => `bad ${n}`),
      ).failure,
    ).toBe('bad 1');
  });

  it.each([
    [boom, Error],
    ['text', String],
    [null, Error],
    [undefined, Error],
  ])('castTo lets %p pass as %p', (item, type) => {
    expect(observe(just(item).onItem().castTo<unknown>(type)).item).toBe(item);
  });

  it('castTo fails at an item of another class', () => {
    expect(String(observe(just(7).onItem().castTo(Date)).failure)).toMatch(/TypeError.*castTo.*Date; got 7/);
  });
});

describe('streams', () => {
  const streams: [string, () => any][] = [
    ['an array', () => [1, 2]],
    ['a set', () => new Set([1, 2])],
    ['a Multi', () => Multi.createFrom().items(1, 2)],
    [
      'an async generator',
      async function* () {
        yield* [1, 2];
      },
    ],
  ];

  it.each(streams)('transformToMulti and disjoint stream the elements of %s', async (_, stream) => {
    expect(await just(0).onItem().transformToMulti(stream).collect().asList()).toEqual([1, 2]);
    expect(await just(stream()).onItem().disjoint().collect().asList()).toEqual([1, 2]);
  });

  it('transformToMulti cancels the inner stream and aborts its signal', () => {
    const inner = new ManualUni();
    let signal!: AbortSignal;
    const stream = just(1)
      .onItem()
      .transformToMulti((_, scope) => ((signal = scope.signal), inner.uni.toMulti()));
    observe(stream.collect().asList()).cancel();
    expect([inner.cancelled, signal.aborted]).toEqual([1, true]);
  });

  it('disjoint is empty for null', () => {
    expect(observe(just(null).onItem().disjoint().collect().asList()).item).toEqual([]);
  });

  it.each([7, 'text'])('disjoint fails for %p', (item) => {
    expect(String(observe(just<any>(item).onItem().disjoint().toUni()).failure)).toMatch(/TypeError.*disjoint/);
  });
});

itPassesFailureAndCancel({
  transform: (uni) => uni.onItem().transform(throwing(oops)),
  transformToUni: (uni) => uni.onItem().transformToUni(throwing(oops)),
  transformWithEmitter: (uni) => uni.onItem().transformWithEmitter(throwing(oops)),
  transformToMulti: (uni) => uni.onItem().transformToMulti(throwing(oops)).toUni(),
  invoke: (uni) => uni.onItem().invoke(throwing(oops)),
  call: (uni) => uni.onItem().call(throwing(oops)),
  failWith: (uni) => uni.onItem().failWith(oops),
  castTo: (uni) => uni.onItem().castTo(Date),
  disjoint: (uni) => uni.onItem().disjoint().toUni(),
});

itFailsWithWhatIsThrown({
  transform: (f) => just(1).onItem().transform(f),
  transformToUni: (f) => just(1).onItem().transformToUni(f),
  transformWithEmitter: (f) => just(1).onItem().transformWithEmitter(f),
  transformToMulti: (f) => just(1).onItem().transformToMulti(f).toUni(),
  invoke: (f) => just(1).onItem().invoke(f),
  call: (f) => just(1).onItem().call(f),
  failWith: (f) => just(1).onItem().failWith(f),
});

itWaitsForWork('work', { transformToUni: (work) => just(1).onItem().transformToUni(work) });
itWaitsForWork(1, { call: (work) => just(1).onItem().call(work) });
itFeedsFromEmitter({ transformWithEmitter: (producer) => just(1).onItem().transformWithEmitter(producer) });
