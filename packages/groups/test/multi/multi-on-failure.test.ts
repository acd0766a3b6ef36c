import { Multi, Uni } from 'mutiny-ts';
import type { Scope } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { settle, useFakeHost } from '../support/host.js';
import { Probe, probes } from '../support/multi-probe.js';
import { COMPLETED, failed, record } from '../support/multi-recorder.js';
import { bang, boom, composite, FALSY, throwing } from '../support/values.js';

useFakeHost();
const from = Multi.createFrom();
const oneThen = (failure: unknown) => Multi.concat().streams([1], from.failure(failure));

type Method = 'invoke' | 'call' | 'transform' | 'recoverWithItem' | 'recoverWithMulti';

describe.each<[Method, (failure: unknown) => unknown, (failure: unknown) => unknown[]]>([
  ['invoke', () => 'ignored', (failure) => [failed(failure)]],
  ['call', () => Uni.createFrom().item('ignored'), (failure) => [failed(failure)]],
  ['transform', (failure) => [failure], (failure) => [failed([failure])]],
  ['recoverWithItem', (failure) => failure, (failure) => [failure, COMPLETED]],
  ['recoverWithMulti', (failure) => [failure, 2], (failure) => [failure, 2, COMPLETED]],
])('%s()', (method, callback, outcome) => {
  const use = (group: any, given: unknown = callback): Multi<unknown> => group[method](given);

  keepsTheContract('it', (multi) => use(multi.onFailure()), { recovers: method !== 'invoke' && method !== 'call' });

  it.each([boom, ...FALSY])('handles the failure %p', (failure) => {
    expect(record(use(oneThen(failure).onFailure())).signals).toStrictEqual([1, ...outcome(failure)]);
  });

  it('handles only a failure that the class or the predicate accepts', () => {
    const run = (filter: any) => record(use(oneThen(boom).onFailure(filter))).signals;
    const spy = jest.fn();
    record(use(oneThen(boom).onFailure(RangeError), spy));
    expect(spy).not.toHaveBeenCalled();
    expect([run(Error), run(() => true)]).toEqual(Array(2).fill([1, ...outcome(boom)]));
    expect([run(RangeError), run(() => false)]).toEqual(Array(2).fill([1, failed(boom)]));
  });

  it('gives both failures when the callback or the predicate throws, and one when it rethrows', () => {
    const failing = from.failure(boom);
    expect(record(use(failing.onFailure(), throwing(bang))).failure).toEqual(composite(boom, bang));
    expect(record(use(failing.onFailure(throwing(bang)))).failure).toEqual(composite(boom, bang));
    expect(record(use(failing.onFailure(), throwing(boom))).failure).toBe(boom);
  });

  it('lets the callback cancel the subscription', () => {
    const source = new Probe();
    const recorder = record(
      use(source.multi.onFailure(), (failure: unknown) => (recorder.cancel(), callback(failure))),
    );
    source.fail(boom);
    expect(recorder.signals).toEqual([]);
  });
});

describe('call()', () => {
  it('waits for the action, and adds its failure', async () => {
    const recorder = record(
      oneThen(boom)
        .onFailure()
        .call(() => Promise.reject(bang)),
    );
    expect(recorder.signals).toEqual([1]);
    await settle();
    expect(recorder.signals).toEqual([1, failed(composite(boom, bang))]);
  });
});

it.each(['call', 'recoverWithMulti'] as const)('a cancel stops the work of %s(), and aborts its signal', (method) => {
  const work = new Probe();
  const action = jest.fn((_: unknown, _scope: Scope) => work.multi.toUni());
  record(from.failure(boom).onFailure()[method](action)).cancel();
  expect([work.cancellations, action.mock.calls[0][1].signal.aborted]).toEqual([1, true]);
});

it('recoverWithItem() holds its item until there is demand', () => {
  const recorder = record(oneThen(boom).onFailure().recoverWithItem(null), 1);
  expect(recorder.signals).toEqual([1]);
  expect(recorder.request(1).signals).toEqual([1, null, COMPLETED]);
});

describe('recoverWithCompletion()', () => {
  keepsTheContract('it', (multi) => multi.onFailure().recoverWithCompletion(), { recovers: true });

  it('completes without further demand', () => {
    expect(record(oneThen(boom).onFailure().recoverWithCompletion(), 1).signals).toEqual([1, COMPLETED]);
  });
});

describe('recoverWithMulti()', () => {
  it('starts the fallback at the failure, and gives it the unmet demand and the cancel', () => {
    const [source, fallback] = probes(2);
    const recorder = record(source.multi.onFailure().recoverWithMulti(fallback.multi), 3);
    expect(fallback.subscriptions).toBe(0);
    source.emit(1).fail(boom);
    recorder.request(4).cancel();
    expect([fallback.requested, fallback.cancellations]).toEqual([6, 1]);
  });

  it('lets the failure of the fallback replace the first', () => {
    expect(record(oneThen(boom).onFailure().recoverWithMulti(oneThen(bang))).signals).toEqual([1, 1, failed(bang)]);
  });
});
