import { getEventListeners } from 'node:events';
import { Context, Multi } from 'mutiny-ts';
import type { Cancellable, Subscription } from 'mutiny-ts';
import { useFakeHost } from '../support/host.js';
import { Probe } from '../support/multi-probe.js';
import { COMPLETED, failed, record, Recorder } from '../support/multi-recorder.js';
import { bang, boom, throwing } from '../support/values.js';

const host = useFakeHost();
const from = Multi.createFrom();

describe('with()', () => {
  it('requests everything, and calls back with the items and the end', () => {
    const [source, onItem, onFailure, onCompletion] = [new Probe(), jest.fn(), jest.fn(), jest.fn()];
    source.multi.subscribe().with(onItem, onFailure, onCompletion);
    source.emit(1, 2).complete();
    expect([onItem.mock.calls, onFailure.mock.calls, onCompletion.mock.calls]).toEqual([[[1], [2]], [], [[]]]);
    expect(source.requested).toBe(Infinity);
  });

  it.each<[string, (running: Cancellable) => void]>([
    ['cancel()', (running) => running.cancel()],
    ['disposal', (running) => running[Symbol.dispose]()],
  ])('stops the source at %s', (_, stop) => {
    const source = new Probe();
    stop(source.multi.subscribe().with(jest.fn()));
    expect(source.cancellations).toBe(1);
  });

  it('reports a failure with no handler as unhandled, but not an abort', () => {
    from.failure(boom).subscribe().with(jest.fn());
    from
      .nothing()
      .subscribe()
      .using({ signal: AbortSignal.abort(bang) })
      .with(jest.fn());
    expect(host.unhandled.splice(0)).toEqual([boom]);
  });

  it('cancels when onItem throws, and does not show that to onFailure', () => {
    const [source, onFailure] = [new Probe(), jest.fn()];
    source.multi.onFailure().recoverWithItem(0).subscribe().with(throwing(boom), onFailure);
    source.emit(1, 2);
    expect([host.unhandled.splice(0), source.cancellations, onFailure.mock.calls]).toEqual([[boom], 1, []]);
  });

  it('reports what onFailure and onCompletion throw', () => {
    from.failure('any').subscribe().with(jest.fn(), throwing(boom));
    from.empty().subscribe().with(jest.fn(), undefined, throwing(bang));
    expect(host.unhandled.splice(0)).toEqual([boom, bang]);
  });
});

describe.each([
  ['onItem', 'onFailure', 'onCompletion'],
  ['onNext', 'onError', 'onComplete'],
])('a subscriber with %s, %s and %s', (onItem, onFailure, onCompletion) => {
  const subscriber = (): any => ({
    seen: [],
    onSubscribe: (subscription: Subscription) => subscription.request(1),
    [onItem](item: unknown) {
      this.seen.push(item);
    },
    [onFailure](failure: unknown) {
      this.seen.push(failed(failure));
    },
    [onCompletion]() {
      this.seen.push(COMPLETED);
    },
  });

  it.each([
    ['only what it requests', from.items(1, 2), [1]],
    ['the completion', from.item(1), [1, COMPLETED]],
    ['the failure', from.failure(boom), [failed(boom)]],
  ])('gets %s, through subscribe(subscriber) and withSubscriber()', (_, multi, seen) => {
    const direct = subscriber();
    multi.subscribe(direct);
    expect([direct.seen, multi.subscribe().withSubscriber(subscriber()).seen]).toEqual([seen, seen]);
  });

  it('never starts the source if its onSubscribe throws', () => {
    const source = new Probe();
    source.multi.subscribe({ ...subscriber(), onSubscribe: throwing(boom) });
    expect([host.unhandled.splice(0), source.subscriptions]).toEqual([[boom], 0]);
  });
});

describe('request(n)', () => {
  it.each<any>([0, -1, 1.5, NaN, -Infinity, '1', null, undefined])(
    'cancels and fails with a RangeError for %p',
    (n) => {
      const source = new Probe();
      const recorder = record(source.multi.onFailure().recoverWithCompletion(), 0).request(n);
      expect([recorder.signals, source.cancellations]).toEqual([[failed(expect.any(RangeError))], 1]);
      expect((recorder.failure as Error).message).toMatch(new RegExp(`^request\\(n\\).*3\\.9.*got '?${n}'?$`));
    },
  );

  it('fails only after the handler that made a bad request has returned', () => {
    const bad = failed(expect.any(RangeError));
    expect(record(from.items(1, 2), 5, { onItem: (_, self) => self.request(0) }).signals).toEqual([1, bad]);
    expect(record(from.items(1, 2), 5, { onSubscribe: (self) => self.request(0) }).signals).toEqual([bad]);
  });

  it('does nothing after the end or a cancel', () => {
    expect(record(from.empty()).request(0).signals).toEqual([COMPLETED]);
    expect(record(from.nothing()).cancel().request(0).signals).toEqual([]);
    expect([host.unhandled, host.dropped]).toEqual([[], []]);
  });

  it('adds up past the largest number', () => {
    const onSubscribe = (self: Recorder<number>) => self.request(Number.MAX_VALUE).request(Infinity);
    expect(
      record(
        from.items(1, 2).concatMap((item) => [item]),
        Number.MAX_VALUE,
        { onSubscribe },
      ).signals,
    ).toEqual([1, 2, COMPLETED]);
  });
});

describe('using()', () => {
  it('cancels the source at an abort, and fails with its reason, which no operator can recover from', () => {
    const [source, controller] = [new Probe(), new AbortController()];
    const recorder = record(source.multi.onFailure().retry().indefinitely(), 0, { signal: controller.signal });
    controller.abort(boom);
    expect([recorder.signals, source.cancellations, source.subscriptions]).toEqual([[failed(boom)], 1, 1]);
  });

  it('never starts the source if the signal has aborted', () => {
    const source = new Probe();
    expect(record(source.multi, 1, { signal: AbortSignal.abort(boom) }).signals).toEqual([failed(boom)]);
    expect(source.subscriptions).toBe(0);
  });

  it.each([
    ['onItem', [1, failed(boom)]],
    ['onSubscribe', [failed(boom)]],
  ])('fails only after an %s that aborts has returned', (handler, signals) => {
    const controller = new AbortController();
    const script = { signal: controller.signal, [handler]: () => controller.abort(boom) };
    expect(record(from.items(1, 2), 5, script).signals).toEqual(signals);
  });

  it('leaves no listener after completion, a failure or a cancel', () => {
    const { signal } = new AbortController();
    const running = record(from.nothing(), 1, { signal });
    record(from.empty(), 1, { signal });
    record(from.failure(boom), 1, { signal });
    expect(getEventListeners(signal, 'abort')).toHaveLength(1);
    running.cancel();
    expect(getEventListeners(signal, 'abort')).toHaveLength(0);
  });

  it("prefers its context to the subscriber's, and keeps it through a later call", () => {
    const multi = from.context((context) => [context.get('from')]);
    const subscriber = () => Object.assign(new Recorder(1, {}), { context: () => Context.of('from', 'subscriber') });
    const using = multi
      .subscribe()
      .using({ context: Context.of('from', 'options') })
      .using({});
    expect(multi.subscribe().withSubscriber(subscriber()).signals).toEqual(['subscriber', COMPLETED]);
    expect(using.withSubscriber(subscriber()).signals).toEqual(['options', COMPLETED]);
  });
});

describe('asAsyncIterable()', () => {
  it('subscribes anew for each loop, with the context', async () => {
    const iterable = from
      .context((context) => [context.get('user')])
      .subscribe()
      .using({ context: Context.of('user', 7) })
      .asAsyncIterable();
    const seen = [];
    for await (const item of iterable) seen.push(item);
    for await (const item of iterable) seen.push(item);
    expect(seen).toEqual([7, 7]);
  });

  it('throws the reason of an abort at the next turn', async () => {
    const controller = new AbortController();
    const iterator = from.range(0, 9).subscribe().using(controller).asAsyncIterable()[Symbol.asyncIterator]();
    await iterator.next();
    controller.abort(boom);
    await expect(iterator.next()).rejects.toBe(boom);
  });
});

describe('with() and four functions', () => {
  it('requests only what onSubscription does', () => {
    const seen: unknown[] = [];
    let subscription!: Subscription;
    from
      .items(1, 2)
      .subscribe()
      .with(
        (given) => (subscription = given),
        (n) => seen.push(n),
        throwing(bang),
        () => seen.push(COMPLETED),
      );
    expect(seen).toEqual([]);
    subscription.request(1);
    expect(seen).toEqual([1]);
    subscription.request(1);
    expect(seen).toEqual([1, 2, COMPLETED]);
  });

  it('gives the failure to the third', () => {
    const onFailure = jest.fn();
    from.failure(boom).subscribe().with(jest.fn(), jest.fn(), onFailure, jest.fn());
    expect(onFailure.mock.calls).toEqual([[boom]]);
  });

  it('stops at a cancel of its handle', () => {
    const [source, onItem] = [new Probe(), jest.fn()];
    source.multi
      .subscribe()
      .with((subscription) => subscription.request(1), onItem, jest.fn(), jest.fn())
      .cancel();
    source.emit(1);
    expect(onItem).not.toHaveBeenCalled();
  });
});

it('warns of a fourth argument of with() that is no function', () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  const nothing = () => {};
  Multi.createFrom()
    .empty()
    .subscribe()
    .with(nothing, nothing, nothing, null as any);
  expect(warn).toHaveBeenCalledWith(expect.stringContaining('pass four functions'));
  warn.mockRestore();
});
