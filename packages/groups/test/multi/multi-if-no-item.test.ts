import { Multi, Schedulers, TimeoutException } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { useFakeHost } from '../support/host.js';
import { Probe, probes } from '../support/multi-probe.js';
import { COMPLETED, failed, record } from '../support/multi-recorder.js';
import { boom, throwing } from '../support/values.js';

useFakeHost();
const from = Multi.createFrom();

keepsTheContract('ifNoItem()', (multi) => multi.ifNoItem().after('1s').fail());

type Group = ReturnType<ReturnType<Multi<number>['ifNoItem']>['after']>;

it.each<[string, (group: Group) => Multi<unknown>, unknown[]]>([
  ['fail()', (group) => group.fail(), [failed(expect.any(TimeoutException))]],
  ['failWith(value)', (group) => group.failWith(null), [failed(null)]],
  ['failWith(function)', (group) => group.failWith(() => boom), [failed(boom)]],
  ['recoverWithCompletion()', (group) => group.recoverWithCompletion(), [COMPLETED]],
  ['recoverWithMulti(stream)', (group) => group.recoverWithMulti([7]), [7, COMPLETED]],
  ['recoverWithMulti(function) that throws', (group) => group.recoverWithMulti(throwing(boom)), [failed(boom)]],
])('%s counts from each item, and then cancels the source', (_, react, signals) => {
  const source = new Probe();
  const recorder = record(react(source.multi.ifNoItem().after(10)));
  jest.advanceTimersByTime(9);
  source.emit(1);
  jest.advanceTimersByTime(9);
  expect(recorder.signals).toEqual([1]);
  jest.advanceTimersByTime(1);
  expect([recorder.signals, source.cancellations, jest.getTimerCount()]).toEqual([[1, ...signals], 1, 0]);
});

it('waits for a slow subscriber, and further requests do not set the clock back', () => {
  const source = new Probe();
  const recorder = record(source.multi.ifNoItem().after(10).recoverWithCompletion(), 1);
  source.emit(1);
  jest.advanceTimersByTime(1_000);
  recorder.request(1);
  jest.advanceTimersByTime(9);
  expect(recorder.request(1).signals).toEqual([1]);
  jest.advanceTimersByTime(1);
  expect(recorder.signals).toEqual([1, COMPLETED]);
});

it('gives the fallback the unmet demand, a cancel, and no time limit', () => {
  const [source, fallback] = probes(2);
  const recorder = record(source.multi.ifNoItem().after(10).recoverWithMulti(fallback.multi), 3);
  source.emit(1);
  jest.advanceTimersByTime(10);
  fallback.emit(2);
  recorder.request(1);
  expect([fallback.requested, jest.getTimerCount()]).toEqual([3, 0]);
  expect([recorder.cancel().signals, fallback.cancellations]).toEqual([[1, 2], 1]);
});

it('counts from the first request, on the scheduler that on() names', () => {
  const schedule = jest.fn(Schedulers.timer.schedule);
  record(
    from
      .nothing()
      .ifNoItem()
      .after('1s')
      .on({ ...Schedulers.timer, schedule })
      .fail(),
    1,
  ).cancel();
  expect(schedule.mock.calls).toEqual([[expect.any(Function), 1_000]]);
});

it('runs its clock only while an item has been asked for', () => {
  const recorder = record(Multi.createFrom().item(2).ifNoItem().after(20).fail(), 0);
  jest.advanceTimersByTime(1_000);
  expect(recorder.request(1).signals).toEqual([2, COMPLETED]);
});
