import { TimeoutException, Uni } from 'mutiny-ts';
import type { UniOnTimeout } from 'mutiny-ts';
import { itPassesFailureAndCancel } from '../support/uni-contracts.js';
import { ManualScheduler, useFakeHost } from '../support/host.js';
import { failing, just, ManualUni, manualUnis, observe, oops, throwing } from '../support/uni-probes.js';

useFakeHost();
const afterASecond = (uni: Uni<unknown>) => uni.ifNoItem().after('1s');
const silent = afterASecond(Uni.createFrom().nothing());

describe.each<[string, (group: UniOnTimeout<unknown>) => Uni<unknown>, unknown[]]>([
  ['fail', (group) => group.fail(), ['failure', expect.any(TimeoutException)]],
  ['failWith(value)', (group) => group.failWith(oops), ['failure', oops]],
  ['failWith(function)', (group) => group.failWith(() => oops), ['failure', oops]],
  ['recoverWithItem(value)', (group) => group.recoverWithItem(2), ['item', 2]],
  ['recoverWithItem(function)', (group) => group.recoverWithItem(() => 2), ['item', 2]],
  ['recoverWithUni(uni)', (group) => group.recoverWithUni(just(2)), ['item', 2]],
  ['recoverWithUni(function)', (group) => group.recoverWithUni(() => failing(oops)), ['failure', oops]],
])('%s', (name, end, signal) => {
  it('cancels the source and takes over, a second after the subscription', () => {
    const source = new ManualUni();
    const uni = end(afterASecond(source.uni));
    jest.advanceTimersByTime(5_000);
    const run = observe(uni);
    jest.advanceTimersByTime(999);
    expect([run.signals, source.cancelled]).toEqual([[], 0]);
    jest.advanceTimersByTime(1);
    source.complete('too late');
    expect([run.signals, source.cancelled]).toEqual([[signal], 1]);
  });

  it('lets an item pass in time, and clears its timer', () => {
    const source = new ManualUni();
    const run = observe(end(afterASecond(source.uni)));
    source.complete(1);
    expect([run.item, source.cancelled, jest.getTimerCount()]).toEqual([1, 0, 0]);
  });

  itPassesFailureAndCancel({ [name]: (uni) => end(afterASecond(uni)) });
});

it.each(['failWith', 'recoverWithItem', 'recoverWithUni'] as const)(
  '%s fails with what its callback throws',
  (method) => {
    const run = observe(silent[method](throwing(oops)));
    jest.runAllTimers();
    expect(run.failure).toBe(oops);
  },
);

it('a limit of 0 lets a synchronous item pass', () => {
  expect(observe(just(1).ifNoItem().after(0).fail()).item).toBe(1);
});

it("the source's own TimeoutException is not taken for the time being up", () => {
  const own = new TimeoutException();
  expect(observe(afterASecond(failing(own)).recoverWithItem(2)).failure).toBe(own);
});

it('the fallback has no time limit, and a cancel reaches it', () => {
  const fallback = new ManualUni();
  let signal!: AbortSignal;
  const run = observe(silent.recoverWithUni((scope) => ((signal = scope.signal), fallback.uni)));
  jest.advanceTimersByTime(60_000);
  expect([fallback.started, fallback.cancelled, signal.aborted]).toEqual([1, 0, false]);
  run.cancel();
  expect([fallback.cancelled, signal.aborted]).toEqual([1, true]);
});

it("the fallback never starts if the source's clean-up cancels", () => {
  const [source, fallback] = manualUnis(2);
  const run = observe(
    afterASecond(source.uni.onCancellation().invoke(() => run.cancel())).recoverWithUni(fallback.uni),
  );
  jest.runAllTimers();
  expect([fallback.started, run.signals]).toEqual([0, []]);
});

it('on keeps the time on that scheduler', () => {
  const scheduler = new ManualScheduler();
  const run = observe(silent.on(scheduler).fail());
  expect([scheduler.delays, jest.getTimerCount()]).toEqual([[1_000], 0]);
  scheduler.runNext();
  expect(String(run.failure)).toBe('TimeoutException: No item arrived within 1000 ms');
});
