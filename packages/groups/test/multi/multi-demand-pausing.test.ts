import { DemandPauser } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { useFakeHost } from '../support/host.js';
import { counted, full, refuses } from '../support/multi-limits.js';
import { Probe } from '../support/multi-probe.js';
import { failed, record } from '../support/multi-recorder.js';
import { boom } from '../support/values.js';

useFakeHost();
let source: Probe;
let pauser: DemandPauser;
beforeEach(() => {
  source = new Probe();
  pauser = new DemandPauser();
});

keepsTheContract('pauseDemand()', (multi) => multi.pauseDemand().using(new DemandPauser()));

it.each([false, true])('holds requests back during a pause, and with lateSubscription(%p) the subscription', (late) => {
  record(source.multi.pauseDemand().paused().lateSubscription(late).using(pauser), 2).request(1);
  expect([pauser.isPaused(), source.subscriptions, source.requested]).toEqual([true, late ? 0 : 1, 0]);
  pauser.resume();
  expect([pauser.isPaused(), source.subscriptions, source.requested]).toEqual([false, 1, 3]);
});

it('never starts the source of a late subscription that was cancelled', () => {
  record(source.multi.pauseDemand().paused().lateSubscription().using(pauser)).cancel();
  pauser.resume();
  expect(source.subscriptions).toBe(0);
});

it.each([
  ['buffer', [], [1, 2, 3]],
  ['drop', [], [3, 4, 5]],
  ['ignore', [1, 2], [1, 2, 3]],
] as const)('with the strategy %p gives %j during a pause, and meets the demand with %j', (strategy, during, after) => {
  const recorder = record(source.multi.pauseDemand().bufferStrategy(strategy).using(pauser), 3);
  pauser.pause();
  source.emit(1, 2);
  expect(recorder.signals).toEqual(during);
  pauser.resume();
  source.emit(3, 4, 5, 6);
  expect(recorder.signals).toEqual(after);
});

it.each([boom, null])('gives the failure %p after the buffered items, also if a handler pauses again', (failure) => {
  const recorder = record(source.multi.pauseDemand().using(pauser), 9, { onItem: () => pauser.pause() });
  source.emit(1, 2, 3).fail(failure);
  pauser.resume();
  expect(recorder.signals).toEqual([1, 2]);
  pauser.resume();
  expect(recorder.signals).toEqual([1, 2, 3, failed(failure)]);
});

it('clearBuffer() discards the items of a pause, and their demand stays', () => {
  const recorder = record(source.multi.pauseDemand().using(pauser), 2);
  expect(pauser.clearBuffer()).toBe(false);
  pauser.pause();
  source.emit(1, 2, 3, 4, 5);
  expect([pauser.bufferSize(), pauser.clearBuffer(), pauser.bufferSize()]).toEqual([2, true, 0]);
  pauser.resume();
  expect(recorder.signals).toEqual([3, 4]);
});

it('buffers 128 items and fails at one more, unless it is told otherwise', () => {
  const pausing = counted().multi.pauseDemand();
  const [standard, small, endless] = [pausing, pausing.bufferSize(2), pausing.bufferUnconditionally()].map((group) => {
    const own = new DemandPauser();
    return record(group.using(own), Infinity, { onItem: () => own.pause() }).signals;
  });
  expect(standard).toEqual([0, failed(full('pauseDemand()', 128, 'Raise bufferSize'))]);
  expect(small).toEqual([0, failed(full('pauseDemand()', 2, 'Raise bufferSize'))]);
  expect(endless).toEqual([0]);
});

describe('a synchronous source is not poured into a subscriber that is busy', () => {
  it('with onSubscribe', () => {
    const numbers = counted();
    record(numbers.multi.pauseDemand().paused().using(pauser), Infinity, {
      onSubscribe: () => pauser.resume(),
      onItem: (_, recorder) => recorder.cancel(),
    });
    expect(numbers.read).toBe(1);
  });

  it('with the last buffered item', () => {
    const numbers = counted();
    record(numbers.multi.pauseDemand().using(pauser), 2, {
      onItem: (item, recorder) =>
        [() => pauser.pause(), () => recorder.request(Infinity), () => recorder.cancel()][item](),
    });
    pauser.resume();
    expect(numbers.read).toBe(3);
  });
});

refuses([
  ['using(pauser): pauser', TypeError, () => source.multi.pauseDemand().using({} as any)],
  ['paused(paused): paused', TypeError, () => source.multi.pauseDemand().paused(1 as any)],
  ['lateSubscription(late): late', TypeError, () => source.multi.pauseDemand().lateSubscription(1 as any)],
  ['bufferSize(size): size', RangeError, () => source.multi.pauseDemand().bufferSize(0)],
  ['bufferStrategy(strategy): strategy', RangeError, () => source.multi.pauseDemand().bufferStrategy('keep' as any)],
]);

it('binds the pauser when the chain is built', () => {
  expect(pauser.isBound()).toBe(false);
  source.multi.pauseDemand().using(pauser);
  expect(pauser.isBound()).toBe(true);
});
