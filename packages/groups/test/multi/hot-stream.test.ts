import { useFakeHost } from '../support/host.js';
import { Probe } from '../support/multi-probe.js';
import { COMPLETED, failed, record } from '../support/multi-recorder.js';
import { boom, FALSY } from '../support/values.js';
import type { Recorder } from '../support/multi-recorder.js';

useFakeHost();
let source: Probe<unknown>;
beforeEach(() => void (source = new Probe()));

it('starts now and for good, and gives each subscriber the items from its subscription on', () => {
  const hot = source.multi.toHotStream();
  source.emit('missed');
  record(hot).cancel();
  const recorder = record(hot);
  source.emit(...FALSY).complete();
  expect([recorder.signals, source.subscriptions, source.cancellations]).toStrictEqual([[...FALSY, COMPLETED], 1, 0]);
});

it.each([boom, null])('gives the failure %p to every subscriber, late ones too', (failure) => {
  const hot = source.multi.toHotStream();
  const early = record(hot, 0);
  source.fail(failure);
  expect([early.signals, record(hot, 0).signals]).toEqual(Array(2).fill([failed(failure)]));
});

it('fails only the subscriber that has not requested an item, and names the remedy', () => {
  const hot = source.multi.toHotStream();
  const [slow, buffered] = [record(hot, 1), record(hot.onOverflow().buffer(), 1)];
  source.emit(1, 2);
  const message = expect.stringMatching(/^toHotStream\(\).*onOverflow\(\)/);
  expect(slow.signals).toEqual([1, failed(expect.objectContaining({ name: 'BackPressureFailure', message }))]);
  expect(buffered.request(1).signals).toEqual([1, 2]);
});

it('lets a handler subscribe and cancel others', () => {
  const hot = source.multi.toHotStream();
  let late!: Recorder<unknown>;
  record(hot, Infinity, { onItem: (item) => item === 1 && second.cancel() && (late = record(hot)) });
  const second: Recorder<unknown> = record(hot);
  source.emit(1, 2);
  expect([second.signals, late.signals]).toEqual([[], [2]]);
});
