import type { Uni } from 'mutiny-ts';
import {
  itFailsWithWhatIsThrown,
  itFeedsFromEmitter,
  itPassesFailureAndCancel,
  itWaitsForWork,
} from '../support/uni-contracts.js';
import { useFakeHost } from '../support/host.js';
import { just, observe, oops, throwing } from '../support/uni-probes.js';

useFakeHost();

const uses: Record<string, (uni: Uni<unknown>, callback: (...args: any[]) => any) => Uni<unknown>> = {
  invoke: (uni, f) => uni.onItem().ifNotNull().invoke(f),
  call: (uni, f) => uni.onItem().ifNotNull().call(f),
  transform: (uni, f) => uni.onItem().ifNotNull().transform(f),
  transformToUni: (uni, f) => uni.onItem().ifNotNull().transformToUni(f),
  transformWithEmitter: (uni, f) => uni.onItem().ifNotNull().transformWithEmitter(f),
  transformToMulti: (uni, f) => uni.onItem().ifNotNull().transformToMulti(f).collect().asList(),
  failWith: (uni, f) => uni.onItem().ifNotNull().failWith(f),
};

it.each([
  ['invoke', null, undefined],
  ['call', null, undefined],
  ['transform', null, null],
  ['transformToUni', null, null],
  ['transformWithEmitter', null, null],
  ['transformToMulti', [], []],
  ['failWith', null, null],
])('%s skips its callback, giving %p for null and %p for undefined', (name, forNull, forUndefined) => {
  expect(observe(uses[name](just(null), throwing(oops))).item).toEqual(forNull);
  expect(observe(uses[name](just(undefined), throwing(oops))).item).toEqual(forUndefined);
});

it.each([
  ['invoke', () => 'ignored', ['item', 1]],
  ['transform', (n: number) => n + 1, ['item', 2]],
  ['transformToMulti', (n: number) => [n, n], ['item', [1, 1]]],
  ['failWith', (n: number) => `bad ${n}`, ['failure', 'bad 1']],
])('%s acts on an item', (name, callback, signal) => {
  expect(observe(uses[name](just(1), callback)).signals).toEqual([signal]);
});

describe.each(Object.entries(uses))('%s', (name, use) => {
  it.each([0, '', false])('shows %p to its callback', (item) => {
    const callback = jest.fn((_item) => just(2));
    observe(use(just(item), callback));
    expect(callback.mock.calls.map(([first]) => first)).toEqual([item]);
  });

  itPassesFailureAndCancel({ [name]: (uni) => use(uni, throwing(oops)) });
  itFailsWithWhatIsThrown({ [name]: (f) => use(just(1), f) });
});

itWaitsForWork(1, { call: (work) => uses.call(just(1), work) });
itWaitsForWork('work', { transformToUni: (work) => uses.transformToUni(just(1), work) });
itFeedsFromEmitter({ transformWithEmitter: (producer) => uses.transformWithEmitter(just(1), producer) });
