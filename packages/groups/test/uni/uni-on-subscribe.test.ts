import { Uni } from 'mutiny-ts';
import { itPassesFailureAndCancel, itWaitsForWork } from '../support/uni-contracts.js';
import { useFakeHost } from '../support/host.js';
import { just, ManualUni, manualUnis, observe, oops, throwing } from '../support/uni-probes.js';

useFakeHost();

describe.each(['invoke', 'call'] as const)('%s', (method) => {
  it('runs before the source, at each subscription', () => {
    const order: string[] = [];
    const source = Uni.createFrom().item(() => order.push('source'));
    const uni = source.onSubscription()[method](() => just(order.push('callback')));
    expect([observe(uni).item, observe(uni).item]).toEqual([2, 4]);
    expect(order).toEqual(['callback', 'source', 'callback', 'source']);
  });

  it('never starts the source if its callback throws', () => {
    const source = new ManualUni();
    expect(observe(source.uni.onSubscription()[method](throwing(oops))).failure).toBe(oops);
    expect(source.started).toBe(0);
  });

  it('never starts the source if its callback cancels', () => {
    const source = new ManualUni();
    const run = observe(source.uni.onSubscription()[method]((subscription) => just(subscription.cancel())));
    expect([source.started, run.signals]).toEqual([0, []]);
  });

  it('hands out a subscription that can cancel the source later', () => {
    const source = new ManualUni();
    const callback = jest.fn((_subscription) => just(null));
    const run = observe(source.uni.onSubscription()[method](callback));
    callback.mock.calls[0][0].cancel();
    expect([source.cancelled, run.signals]).toEqual([1, []]);
  });

  itPassesFailureAndCancel({ [method]: (uni) => uni.onSubscription()[method](() => just(null)) });
});

it('call starts the source only when its work has ended', () => {
  const [source, work] = manualUnis(2);
  observe(source.uni.onSubscription().call(() => work.uni));
  expect(source.started).toBe(0);
  work.complete(null);
  expect(source.started).toBe(1);
});

itWaitsForWork(1, { call: (work) => just(1).onSubscription().call(work) });
