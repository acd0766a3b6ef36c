import { Multi, Uni } from 'mutiny-ts';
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

  it('lets an inner stream run far ahead under unbounded demand', () => {
    const [source, inner] = probes(2);
    record(source.multi.flatMap(() => inner.multi));
    source.emit(0);
    expect(inner.requested).toBe(512);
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

it('reads a bounded number of items from an inner that starts while a handler runs', async () => {
  let [open, emit, read, seen] = [(_: null) => {}, (_: string): unknown => 0, 0, 0];
  const backlog = Uni.createFrom()
    .emitter<null>((emitter) => void (open = emitter.complete))
    .onItem()
    .transformToMulti(function* () {
      while (read < 100_000) yield ++read;
    });
  const result = Multi.merge()
    .streams(
      Multi.createFrom().emitter((emitter) => void (emit = emitter.emit)),
      backlog,
    )
    .invoke((item) => item === 'ready' && open(null))
    .select()
    .first(() => seen++ < 3)
    .collect()
    .asList()
    .toPromise();
  emit('ready');
  expect([await result, read]).toEqual([['ready', 1, 2], 512]);
});

describe('mergeOrdered(concurrency, window)', () => {
  const after = (millis: number) => just(millis).onItem().delayIt().by(millis);

  it('gives the place of a finished call to the next, up to the window', () => {
    const started: number[] = [];
    const calls = Multi.createFrom()
      .items(300, 10, 20, 30, 40)
      .onItem()
      .transformToUni((millis) => (started.push(millis), after(millis)));
    const recorder = record(calls.mergeOrdered(2, 4));
    expect(started).toEqual([300, 10]);
    jest.advanceTimersByTime(299);
    expect([started, recorder.signals]).toEqual([[300, 10, 20, 30], []]);
    jest.runAllTimers();
    expect(recorder.signals).toEqual([300, 10, 20, 30, 40, COMPLETED]);
  });

  it('refuses a window below the concurrency', () => {
    expect(() => Multi.createFrom().item(1).onItem().transformToUni(after).mergeOrdered(4, 2)).toThrow(
      'window must be no less than concurrency, 4; got 2',
    );
  });
});

it.each<[string, (source: Multi<unknown>) => Multi<unknown>]>([
  ['a hot stream', (source) => source.toHotStream()],
  ['onOverflow().drop()', (source) => source.onOverflow().drop()],
  ['a merge of such', (source) => Multi.merge().streams(Multi.createFrom().deferred(() => source.onOverflow().drop()))],
])('loses nothing of %s that emits while a handler runs', (_, member) => {
  const [trigger, source] = probes(2);
  const burst = (item: unknown) => item === 'go' && Array.from({ length: 1_000 }, (_, n) => source.emit(n));
  const recorder = record(Multi.merge().streams(trigger.multi, member(source.multi)).invoke(burst));
  trigger.emit('go');
  expect(recorder.signals).toHaveLength(1_001);
});
