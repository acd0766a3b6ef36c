import { Multi, Uni } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { useFakeHost } from '../support/host.js';
import { Probe, probes } from '../support/multi-probe.js';
import { COMPLETED, failed, record, recordOneByOne } from '../support/multi-recorder.js';
import { bang, boom, composite, upTo } from '../support/values.js';

useFakeHost();
const from = Multi.createFrom();

keepsTheContract('concat().streams()', (multi) => Multi.concat().streams([], multi, from.empty()));

it('takes streams of any kind, one by one or in an iterable', async () => {
  const streams = [from.item(1), [2, null], Promise.resolve(3), Uni.createFrom().item(null)];
  const concatenating = Multi.createBy().concatenating();
  for (const multi of [concatenating.streams(...streams), concatenating.streams(streams.values())]) {
    expect(await multi.collect().asList()).toEqual([1, 2, null, 3]);
    expect(await multi.collect().asList()).toEqual([1, 2, null, 3]);
  }
});

it('completes at once with no streams', () => {
  expect(record(Multi.concat().streams(), 0).signals).toEqual([COMPLETED]);
});

it('subscribes to each stream when the one before it completes, with the demand that is unmet', () => {
  const [a, b] = probes(2);
  const recorder = record(Multi.concat().streams(a.multi, b.multi), 3);
  a.emit(1);
  expect([a.requested, b.subscriptions]).toEqual([3, 0]);
  a.complete();
  expect(b.requested).toBe(2);
  b.emit(2, 3).complete();
  expect(recorder.signals).toEqual([1, 2, 3, COMPLETED]);
});

it('fails without further demand, and never starts the streams after the failure', () => {
  const last = new Probe();
  expect(record(Multi.concat().streams([1], from.failure(boom), last.multi), 1).signals).toEqual([1, failed(boom)]);
  expect(last.subscriptions).toBe(0);
});

it('cancels the current stream, and never starts the next', () => {
  const [a, b] = probes(2);
  record(Multi.concat().streams(a.multi, b.multi)).cancel();
  expect([a.cancellations, b.subscriptions]).toEqual([1, 0]);
});

it('goes on after failures with collectFailures(), which leaves its builder as it was', () => {
  const builder = Multi.concat();
  const streams = [from.failure(boom), from.item(1), from.failure(bang)];
  expect(record(builder.collectFailures().streams(streams)).signals).toEqual([1, failed(composite(boom, bang))]);
  expect(record(builder.streams(streams)).signals).toEqual([failed(boom)]);
});

it('reads 20,000 synchronous streams on a flat stack', () => {
  const multi = Multi.concat().streams(upTo(20_000).map((i) => from.item(() => i)));
  expect(recordOneByOne(multi).signals.slice(19_999)).toEqual([19_999, COMPLETED]);
});
