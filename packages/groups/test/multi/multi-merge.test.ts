import { Multi } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { useFakeHost } from '../support/host.js';
import { Probe, probes } from '../support/multi-probe.js';
import { COMPLETED, failed, record } from '../support/multi-recorder.js';
import { bang, boom, composite, upTo } from '../support/values.js';

useFakeHost();
const from = Multi.createFrom();

keepsTheContract('merge().streams()', (multi) => Multi.merge().streams([], multi), { readsAhead: true });

it('emits in order of arrival, and completes with the last stream', () => {
  const [a, b] = probes(2);
  const recorder = record(Multi.createBy().merging().streams(a.multi, b.multi));
  b.emit(1);
  a.emit(2).complete();
  b.emit(3).complete();
  expect(recorder.signals).toEqual([1, 2, 3, COMPLETED]);
});

it('completes at once with no streams', () => {
  expect(record(Multi.merge().streams([]), 0).signals).toEqual([COMPLETED]);
});

it('reads all streams at once, and cancels them all', () => {
  const all = probes(300);
  record(Multi.merge().streams(all.map(({ multi }) => multi)), 0).cancel();
  expect(all.map(({ cancellations }) => cancellations)).toEqual(Array(300).fill(1));
});

it('starts streams in order, as withConcurrency() allows', () => {
  const all = probes(4);
  record(
    Multi.merge()
      .withConcurrency(2)
      .streams(all.map(({ multi }) => multi)),
  );
  all[1].complete();
  expect(all.map(({ subscriptions }) => subscriptions)).toEqual([1, 1, 1, 0]);
});

it.each([
  ['by default', Multi.merge(), 128],
  ['after withRequests()', Multi.merge().withRequests(5).withConcurrency(9).collectFailures(), 5],
])('reads a bounded way ahead %s', (_, builder, ahead) => {
  const source = new Probe();
  record(builder.streams(source.multi), 0);
  source.emit(...upTo(200));
  expect(source.requested).toBe(ahead);
});

it('fails at once, cancels the running streams and starts no more', () => {
  const [before, after] = probes(2);
  expect(record(Multi.merge().streams(before.multi, from.failure(boom), after.multi), 0).signals).toEqual([
    failed(boom),
  ]);
  expect([before.cancellations, after.subscriptions]).toEqual([1, 0]);
});

it('with collectFailures(), fails after the last item, with the failures in order of arrival', () => {
  const [a, b] = probes(2);
  const recorder = record(Multi.merge().collectFailures().streams(a.multi, b.multi), 0);
  b.fail(bang);
  a.emit(1).fail(boom);
  expect(recorder.signals).toEqual([]);
  expect(recorder.request(1).signals).toEqual([1, failed(composite(bang, boom))]);
});

it('reads 20,000 synchronous streams on a flat stack', () => {
  const multi = Multi.merge().streams(upTo(20_000).map((i) => from.item(() => i)));
  expect(record(multi, 0).request(Infinity).signals.slice(19_999)).toEqual([19_999, COMPLETED]);
});
