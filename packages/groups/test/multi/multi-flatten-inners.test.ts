import { Multi } from 'mutiny-ts';
import { Probe, probes } from '../support/multi-probe.js';
import { COMPLETED, failed, record } from '../support/multi-recorder.js';
import type { Recorder } from '../support/multi-recorder.js';
import { useFakeHost } from '../support/host.js';
import { boom, just, ManualUni, oops, throwing } from '../support/uni-probes.js';

const host = useFakeHost();

describe('a flatten', () => {
  it('cancels the inners that still run, when an earlier one has ended', () => {
    const inners = probes(3);
    const source = new Probe();
    const run = record(source.multi.flatMap((i) => inners[i].multi));
    source.emit(0, 1, 2);
    inners[0].complete();
    run.cancel();
    expect(inners.map(({ cancellations }) => cancellations)).toEqual([0, 1, 1]);
  });

  it('does not start the Uni of a mapper that cancelled', () => {
    const source = new Probe();
    const inner = new ManualUni();
    const run: Recorder<unknown> = record(
      source.multi
        .onItem()
        .transformToUni(() => (run.cancel(), inner.uni))
        .merge(),
    );
    source.emit(0);
    expect(inner.started).toBe(0);
  });

  it('reports what a mapper throws after it cancelled, when failures are collected', () => {
    const source = new Probe();
    const flatten = source.multi.onItem().transformToUni(() => (run.cancel(), throwing(boom)()));
    const run: Recorder<unknown> = record(flatten.collectFailures().merge());
    source.emit(0);
    expect(host.dropped).toEqual([[boom, 'late']]);
  });

  it('passes unbounded demand on to an inner stream', () => {
    const [source, inner] = probes(2);
    record(source.multi.flatMap(() => inner.multi));
    source.emit(0);
    expect(inner.requested).toBe(Infinity);
  });

  it('keeps a null item through call()', () => {
    const items = Multi.createFrom().items<number | null>(null, 1);
    expect(record(items.call(() => just(0))).signals).toEqual([null, 1, COMPLETED]);
  });

  it("fails with what the mapper threw, though the source's clean-up fails an inner", () => {
    const [source, inner] = probes(2);
    const cleaned = source.multi.onCancellation().invoke(() => inner.fail(oops));
    const run = record(cleaned.flatMap((i) => (i === 0 ? inner.multi : throwing(boom)())));
    source.emit(0, 1);
    expect(run.signals).toEqual([failed(boom)]);
  });
});
