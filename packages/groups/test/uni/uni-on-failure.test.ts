import type { Uni } from 'mutiny-ts';
import type { UniOnFailure } from 'mutiny-ts';
import { itKeepsBothFailures, itPassesFailureAndCancel } from '../support/uni-contracts.js';
import { useFakeHost } from '../support/host.js';
import { AWKWARD_FAILURES, boom, failing, just, ManualUni, observe, oops, throwing } from '../support/uni-probes.js';

useFakeHost();
const onBoom = failing(boom).onFailure();

const handlers: Record<string, (group: UniOnFailure<unknown>) => Uni<unknown>> = {
  invoke: (group) => group.invoke(throwing(oops)),
  call: (group) => group.call(throwing(oops)),
  transform: (group) => group.transform(() => oops),
  recoverWithItem: (group) => group.recoverWithItem('fallback'),
  recoverWithUni: (group) => group.recoverWithUni(just('fallback')),
  recoverWithNull: (group) => group.recoverWithNull(),
};

describe.each(Object.entries(handlers))('%s', (name, handle) => {
  it('lets an item pass', () => {
    expect(observe(handle(just(1).onFailure())).item).toBe(1);
  });

  itPassesFailureAndCancel({
    [`${name}, behind a filter that matches nothing,`]: (uni) => handle(uni.onFailure(Date)),
  });
});

describe.each(AWKWARD_FAILURES)('with the failure %p', (failure) => {
  const group = failing(failure).onFailure();

  it.each(['invoke', 'call'] as const)('%s shows it and passes it on', (method) => {
    const callback = jest.fn((_failure) => just('ignored'));
    expect(observe(group[method](callback)).failure).toBe(failure);
    expect(callback.mock.calls.map(([first]) => first)).toEqual([failure]);
  });

  it('transform replaces it, and can give it', () => {
    expect(observe(group.transform((cause) => [cause])).failure).toEqual([failure]);
    expect(observe(onBoom.transform(() => failure)).failure).toBe(failure);
  });

  it('each way to recover gives an item', () => {
    expect(observe(group.recoverWithItem(0)).item).toBe(0);
    expect(observe(group.recoverWithItem((cause) => [cause])).item).toEqual([failure]);
    expect(observe(group.recoverWithUni(just(0))).item).toBe(0);
    expect(observe(group.recoverWithUni((cause) => just([cause]))).item).toEqual([failure]);
    expect(observe(group.recoverWithNull()).item).toBeNull();
  });
});

describe('filters', () => {
  class Busy extends Error {}
  class VeryBusy extends Busy {}
  class NoError {}
  function OldStyle() {}
  OldStyle.prototype = Object.create(Error.prototype);

  it.each([
    ['a class', Busy, new Busy()],
    ['a base class', Busy, new VeryBusy()],
    ['a built-in class', RangeError, new RangeError()],
    ['a class that is no Error', NoError, new NoError()],
    ['an error written as a function', OldStyle, Object.create(OldStyle.prototype)],
    ['an arrow function', (failure: unknown) => failure === 503, 503],
    [
      'a plain function',
      function (failure: unknown) {
        return failure === 503;
      },
      503,
    ],
  ])('%s selects its own failures and no others', (_, filter: any, failure) => {
    expect(observe(failing(failure).onFailure(filter).recoverWithNull()).item).toBeNull();
    expect(observe(failing(boom).onFailure(filter).recoverWithNull()).failure).toBe(boom);
  });
});

describe('call', () => {
  it('holds the failure until its work has ended', () => {
    const work = new ManualUni();
    const run = observe(onBoom.call(() => work.uni));
    expect(run.signals).toEqual([]);
    work.complete(1);
    expect(run.failure).toBe(boom);
  });

  it('fails with both failures if its work fails', () => {
    expect(observe(onBoom.call(() => failing(oops))).causes).toEqual([boom, oops]);
  });

  it('cancels its work and aborts the signal', () => {
    const work = new ManualUni();
    let signal!: AbortSignal;
    observe(onBoom.call((_, scope) => ((signal = scope.signal), work.uni))).cancel();
    expect([work.cancelled, signal.aborted]).toEqual([1, true]);
  });
});

describe('recoverWithUni', () => {
  it('replaces the failure with that of the fallback', () => {
    expect(observe(onBoom.recoverWithUni(() => failing(oops))).failure).toBe(oops);
  });

  it('takes a promise, or a function that returns one', async () => {
    expect(await onBoom.recoverWithUni(Promise.resolve(1))).toBe(1);
    expect(await onBoom.recoverWithUni(async () => 2)).toBe(2);
  });

  it('cancels the fallback and aborts its signal', () => {
    const work = new ManualUni();
    let signal!: AbortSignal;
    observe(onBoom.recoverWithUni((_, scope) => ((signal = scope.signal), work.uni))).cancel();
    expect([work.cancelled, signal.aborted]).toEqual([1, true]);
  });

  it('points to recoverWithItem if its callback returns a plain value', () => {
    const [original, advice] = observe(onBoom.recoverWithUni((): any => 7)).causes;
    expect(original).toBe(boom);
    expect(String(advice)).toMatch(/TypeError.*got 7.*recoverWithItem/);
  });
});

itKeepsBothFailures({
  'a predicate': (f) => failing(boom).onFailure(f).recoverWithNull(),
  invoke: (f) => onBoom.invoke(f),
  call: (f) => onBoom.call(f),
  transform: (f) => onBoom.transform(f),
  recoverWithItem: (f) => onBoom.recoverWithItem(f),
  recoverWithUni: (f) => onBoom.recoverWithUni(f),
});
