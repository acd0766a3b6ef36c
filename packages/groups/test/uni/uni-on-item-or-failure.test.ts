import type { Uni } from 'mutiny-ts';
import {
  itFailsWithWhatIsThrown,
  itFeedsFromEmitter,
  itKeepsBothFailures,
  itPassesCancel,
  itPassesFailureAndCancel,
  itWaitsForWork,
} from '../support/uni-contracts.js';
import { useFakeHost } from '../support/host.js';
import { boom, failing, just, observe, oops, throwing } from '../support/uni-probes.js';

useFakeHost();

const METHODS = ['invoke', 'call', 'transform', 'transformToUni', 'transformWithEmitter'] as const;

describe.each(METHODS)('%s', (method) => {
  const use = (uni: Uni<unknown>, callback: (...args: any[]) => any): Uni<unknown> =>
    uni.onItemOrFailure()[method](callback);
  const shownFor = (uni: Uni<unknown>): unknown[] => {
    const callback = jest.fn((..._args) => just(2));
    observe(use(uni, callback));
    return callback.mock.calls[0].slice(0, 2);
  };

  it('shows the item or the failure, and null for the other', () => {
    expect([shownFor(just(1)), shownFor(failing(boom)), shownFor(failing(0))]).toEqual([
      [1, null],
      [null, boom],
      [null, 0],
    ]);
  });

  it.each([null, undefined])('shows the failure %p as an Error that says so', (failure) => {
    expect(shownFor(failing(failure))).toEqual([null, new Error(`The source failed with ${failure}`)]);
  });

  it('fails with the original null if its callback rethrows the Error that stood for it', () => {
    expect(observe(use(failing(null), (_, failure) => throwing(failure)())).failure).toBeNull();
  });

  itPassesCancel({ [method]: (uni) => use(uni, throwing(oops)) });
  itFailsWithWhatIsThrown({ [method]: (f) => use(just(1), f) });
  itKeepsBothFailures({ 'after a failure': (f) => use(failing(boom), f) });
});

it('invoke passes the item on', () => {
  expect(
    observe(
      just(1)
        .onItemOrFailure()
        .invoke(() => 2),
    ).item,
  ).toBe(1);
});

it('call fails with both failures if its work fails too', () => {
  expect(
    observe(
      failing(boom)
        .onItemOrFailure()
        .call(() => failing(oops)),
    ).causes,
  ).toEqual([boom, oops]);
});

it.each([
  ['an item', just(1)],
  ['a failure', failing(boom)],
])('the transforms replace %s', (_, uni) => {
  const group = uni.onItemOrFailure();
  expect(observe(group.transform(() => 2)).item).toBe(2);
  expect(observe(group.transformToUni(() => just(2))).item).toBe(2);
  expect(observe(group.transformToUni(() => failing(oops))).failure).toBe(oops);
});

itPassesFailureAndCancel({
  invoke: (uni) => uni.onItemOrFailure().invoke(() => {}),
  call: (uni) => uni.onItemOrFailure().call(() => just(2)),
});
itWaitsForWork(1, { call: (work) => just(1).onItemOrFailure().call(work) });
itWaitsForWork('work', { transformToUni: (work) => just(1).onItemOrFailure().transformToUni(work) });
itFeedsFromEmitter({
  'transformWithEmitter after an item': (producer) => just(1).onItemOrFailure().transformWithEmitter(producer),
  'transformWithEmitter after a failure': (producer) => failing(boom).onItemOrFailure().transformWithEmitter(producer),
});
