import { Context, Uni } from 'mutiny-ts';
import { useFakeHost } from '../support/host.js';
import { boom, failing, just, ManualUni, observe, oops, throwing } from '../support/uni-probes.js';

const host = useFakeHost();

describe('with', () => {
  it('calls exactly one of its callbacks', () => {
    const [onItem, onFailure] = [jest.fn(), jest.fn()];
    just(1).subscribe().with(onItem, onFailure);
    failing(undefined).subscribe().with(onItem, onFailure);
    expect([onItem.mock.calls, onFailure.mock.calls]).toEqual([[[1]], [[undefined]]]);
  });

  it.each(['cancel', Symbol.dispose] as const)('returns a handle whose %p cancels the source', (method) => {
    const source = new ManualUni();
    source.uni.subscribe().with(throwing(oops))[method]();
    expect(source.cancelled).toBe(1);
  });

  it('reports a failure that has no callback', () => {
    failing(boom)
      .subscribe()
      .with(() => {});
    expect(host.unhandled.splice(0)).toEqual([boom]);
  });

  it('reports what its callbacks throw, and does not show it to onFailure', () => {
    const onFailure = jest.fn(throwing(oops));
    just(1).subscribe().with(throwing(boom), onFailure);
    expect(onFailure).not.toHaveBeenCalled();
    failing(1)
      .subscribe()
      .with(() => {}, onFailure);
    expect(host.unhandled.splice(0)).toEqual([boom, oops]);
  });

  it("does not report the subscriber's own abort", () => {
    just(1).subscribe().using({ signal: AbortSignal.abort() }).with(throwing(oops));
    expect(host.unhandled).toEqual([]);
  });
});

describe('withSubscriber', () => {
  it('returns the subscriber, and uses its context unless the options have one', () => {
    const subscriber = { context: () => Context.of('from', 'subscriber'), onItem: jest.fn(), onFailure: jest.fn() };
    const group = Uni.createFrom()
      .context((context) => just(context.get('from')))
      .subscribe();
    expect(group.withSubscriber(subscriber)).toBe(subscriber);
    group.using({ context: Context.of('from', 'options') }).withSubscriber(subscriber);
    expect(subscriber.onItem.mock.calls).toEqual([['subscriber'], ['options']]);
  });

  it.each([
    ['cancels', (subscription: any) => subscription.cancel(), []],
    ['throws', throwing(oops), [oops]],
  ])('never starts the source if onSubscribe %s', (_, onSubscribe, unhandled) => {
    const source = new ManualUni();
    source.uni.subscribe().withSubscriber({ onSubscribe, onItem: throwing(boom), onFailure: throwing(boom) });
    expect([source.started, host.unhandled.splice(0)]).toEqual([0, unhandled]);
  });
});

describe('using', () => {
  it('cancels the source on abort, and fails past every recovery with the reason', () => {
    const source = new ManualUni();
    const controller = new AbortController();
    const run = observe(source.uni.onFailure().recoverWithNull(), controller);
    controller.abort(oops);
    expect([run.failure, source.cancelled]).toEqual([oops, 1]);
  });

  it('never starts the source if the signal has aborted already', () => {
    const source = new ManualUni();
    expect([observe(source.uni, { signal: AbortSignal.abort(oops) }).failure, source.started]).toEqual([oops, 0]);
  });

  it('stops the chain at a callback that aborts', () => {
    const controller = new AbortController();
    const below = jest.fn();
    const run = observe(
      just(1)
        .invoke(() => controller.abort(oops))
        .invoke(below),
      controller,
    );
    expect([run.failure, below.mock.calls]).toEqual([oops, []]);
  });

  it('keeps the options that a later call leaves out', async () => {
    const group = just(1)
      .subscribe()
      .using({ signal: AbortSignal.abort(oops) });
    await expect(group.using({ context: Context.empty() }).asPromise()).rejects.toBe(oops);
  });
});

it('asPromise settles as the Uni does', async () => {
  await expect(just(1).subscribe().asPromise()).resolves.toBe(1);
  await expect(failing(null).subscribe().asPromise()).rejects.toBeNull();
});
