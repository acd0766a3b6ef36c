import { Multi, Uni } from 'mutiny-ts';
import type { Scope, Subscription } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { settle, useFakeHost } from '../support/host.js';
import { Probe } from '../support/multi-probe.js';
import { COMPLETED, failed, record } from '../support/multi-recorder.js';
import { boom, throwing } from '../support/values.js';

useFakeHost();
const from = Multi.createFrom();

keepsTheContract('invoke()', (multi) => multi.onSubscription().invoke(() => {}));
keepsTheContract('call()', (multi) => multi.onSubscription().call(() => Uni.createFrom().item(1)));
keepsTheContract('startWith()', (multi) => multi.onSubscription().startWith());

describe.each(['invoke', 'call'] as const)('the callback of %s()', (method) => {
  const hook = (multi: Multi<number>, callback: (subscription: Subscription) => void) =>
    multi.onSubscription()[method]((subscription) => (callback(subscription), Uni.createFrom().item(1)));

  it.each<[string, (subscription: Subscription) => void, unknown[]]>([
    ['throws', throwing(boom), [failed(boom)]],
    ['cancels', (subscription) => subscription.cancel(), []],
    ['requests 0', (subscription) => subscription.request(0), [failed(expect.any(RangeError))]],
  ])('keeps the source from starting when it %s', (_, callback, signals) => {
    const source = new Probe();
    expect([record(hook(source.multi, callback)).signals, source.subscriptions]).toEqual([signals, 0]);
  });

  it('may keep the subscription, to request and cancel later', () => {
    const source = new Probe();
    let kept!: Subscription;
    record(
      hook(source.multi, (subscription) => (kept = subscription)),
      1,
    );
    kept.request(2);
    kept.cancel();
    expect([source.requested, source.cancellations]).toEqual([3, 1]);
  });

  it('may request items, which wait for the subscriber', () => {
    const recorder = record(
      hook(from.items(1, 2), (subscription) => subscription.request(2)),
      1,
    );
    expect(recorder.signals).toEqual([1]);
    expect(recorder.request(1).signals).toEqual([1, 2, COMPLETED]);
  });
});

it('fails once more than 1,048,576 items that a callback requested wait', () => {
  const multi = from
    .range(0, Infinity)
    .onSubscription()
    .invoke((subscription) => subscription.request(Infinity));
  expect(String(record(multi, 0).failure)).toMatch(/BackPressureFailure: onSubscription\(\).*1048576/);
});

it('call() holds the source and the demand until the action has ended, and a cancel reaches it', async () => {
  const source = new Probe();
  const scopes: Scope[] = [];
  const multi = source.multi.onSubscription().call(async (_, scope) => scopes.push(scope));
  record(multi).cancel();
  record(multi, 1).request(2);
  expect(source.subscriptions).toBe(0);
  await settle();
  expect([source.subscriptions, source.requested]).toEqual([1, 3]);
  expect(scopes.map(({ signal }) => signal.aborted)).toEqual([true, false]);
});

it('startWith() emits its items on request, and starts the source after the last', () => {
  const source = new Probe();
  const recorder = record(source.multi.onSubscription().startWith('a', null), 1);
  expect([recorder.signals, source.subscriptions]).toEqual([['a'], 0]);
  recorder.request(3);
  source.emit(1);
  expect([recorder.signals, source.requested]).toEqual([['a', null, 1], 2]);
});
