import { Multi, Schedulers } from 'mutiny-ts';
import { useFakeHost } from '../support/host.js';
import { Probe } from '../support/multi-probe.js';
import { COMPLETED, failed, record, recordOneByOne } from '../support/multi-recorder.js';
import { boom, FALSY, upTo } from '../support/values.js';

const host = useFakeHost();
const from = Multi.createFrom();

describe('emitOn()', () => {
  it('delivers the items and the end from tasks, whatever the demand', () => {
    const multi = from.iterable(FALSY).emitOn(Schedulers.timer, 2);
    const recorders = [record(multi), recordOneByOne(multi), record(multi, FALSY.length)];
    expect(recorders.flatMap(({ signals }) => signals)).toEqual([]);
    jest.runAllTimers();
    for (const { signals } of recorders) expect(signals).toStrictEqual([...FALSY, COMPLETED]);
  });

  it.each([
    [undefined, 128],
    [4, 4],
  ])('with a buffer of %p, reads at most %d items ahead', (size, ahead) => {
    const source = new Probe();
    const recorder = record(source.multi.emitOn(Schedulers.timer, size), 0);
    source.emit(...upTo(1_000));
    expect([source.requested, jest.getTimerCount()]).toEqual([ahead, 0]);
    recorder.request(300);
    jest.runAllTimers();
    expect(recorder.signals).toEqual(upTo(300));
    expect(source.requested).toBeLessThanOrEqual(300 + ahead);
  });

  it('gives other tasks a turn between the batches of an endless source', () => {
    const recorder = record(from.range(0, Infinity).emitOn(Schedulers.timer, 4));
    jest.advanceTimersByTime(0);
    expect([recorder.cancel().signals, jest.getTimerCount()]).toEqual([upTo(4), 0]);
  });

  it('fails after the buffered items', () => {
    const recorder = record(from.items(1, 2).onCompletion().failWith(null).emitOn(Schedulers.timer), 1);
    jest.runAllTimers();
    expect(recorder.signals).toEqual([1]);
    recorder.request(1);
    jest.runAllTimers();
    expect(recorder.signals).toEqual([1, 2, failed(null)]);
  });

  it.each(['outside', 'inside'])(
    'reports a failure that waits as late, once, at a cancel from %s a handler',
    (where) => {
      const multi = from.items(1, 2).onCompletion().failWith(boom).emitOn(Schedulers.timer);
      const recorder = record(multi, 1, { onItem: (_, self) => where === 'inside' && self.cancel() });
      jest.runAllTimers();
      expect([recorder.cancel().signals, host.dropped]).toEqual([[1], [[boom, 'late']]]);
    },
  );

  it('passes a cancel on, and leaves no task', () => {
    const source = new Probe();
    const recorder = record(source.multi.emitOn(Schedulers.timer));
    source.emit(1);
    recorder.cancel();
    expect([source.cancellations, jest.getTimerCount()]).toEqual([1, 0]);
  });
});

it('runSubscriptionOn() starts the source from a task, with the demand so far, unless it was cancelled', () => {
  const source = new Probe();
  const multi = source.multi.runSubscriptionOn(Schedulers.timer);
  record(multi).cancel();
  const recorder = record(multi, 1).request(2);
  expect([source.subscriptions, jest.getTimerCount()]).toEqual([0, 1]);
  jest.runAllTimers();
  source.emit(1).fail(boom);
  expect([recorder.signals, source.subscriptions, source.requested]).toEqual([[1, failed(boom)], 1, 3]);
});
