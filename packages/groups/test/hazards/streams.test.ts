import { Multi, Uni } from 'mutiny-ts';
import type { MultiEmitter, StreamLike } from 'mutiny-ts';
import { settle, useFakeHost } from '../support/host.js';
import { Probe, probes } from '../support/multi-probe.js';
import { COMPLETED, failed, record } from '../support/multi-recorder.js';
import { boom, never, throwing, upTo } from '../support/values.js';

const host = useFakeHost();
const from = Multi.createFrom();

/** A hot source, made as a user would make one from emitters. */
function hotSource() {
  const emitters: MultiEmitter<number>[] = [];
  return {
    multi: from.emitter<number>((emitter) => emitters.push(emitter)),
    emit: (item: number) => emitters.forEach((emitter) => emitter.emit(item)),
  };
}

it.each<[string, (item: number) => StreamLike<number>]>([
  ['arrays', (item) => [item]],
  ['streams', (item) => from.item(() => item)],
  ['Unis', (item) => Uni.createFrom().item(item)],
])('concatenates 100,000 synchronous %s behind a slow stream on a flat stack', (_, inner) => {
  const slow = new Probe();
  const recorder = record(from.range(0, 100_001).concatMap((item) => (item === 0 ? slow.multi : inner(item))));
  slow.emit(0).complete();
  expect(recorder.signals.slice(100_000)).toEqual([100_000, COMPLETED]);
});

it('cancels the source and the running streams when the mapper of a merge throws, and fails once', () => {
  const [source, ...inners] = probes(3);
  const recorder = record(source.multi.flatMap((i) => (i < 2 ? inners[i].multi : throwing(boom)())));
  source.emit(0, 1, 2, 3);
  expect([source, ...inners].map(({ cancellations }) => cancellations)).toEqual([1, 1, 1]);
  expect([recorder.signals, host.unhandled, host.dropped]).toEqual([[failed(boom)], [], []]);
});

it('delivers the items of running streams, and then the failure of the outer one, after collectFailures()', () => {
  const [source, ...inners] = probes(3);
  const recorder = record(
    source.multi
      .onItem()
      .transformToMulti((i) => inners[i].multi)
      .collectFailures()
      .merge(),
  );
  source.emit(0, 1).fail(boom);
  inners[1].emit(1).complete();
  inners[0].emit(2).complete();
  expect(recorder.signals).toEqual([1, 2, failed(boom)]);
});

describe('a source that lives on keeps nothing of a chain that was cancelled:', () => {
  const kept: unknown[] = [];
  const pending = never();
  const memoized = Uni.createFrom().promise(pending).memoize().indefinitely();

  function subscribeAndCancel(source: Multi<unknown>): WeakRef<object>[] {
    const mapper = (item: unknown) => item;
    return [new WeakRef(mapper), new WeakRef(record(source.map(mapper)).cancel())];
  }

  it.each<[string, Multi<unknown>]>([
    ['an emitter', from.emitter((emitter) => kept.push(emitter))],
    ['a publisher', from.publisher({ subscribe: (subscriber) => kept.push(subscriber) })],
    ['a promise', from.promise(pending)],
    ['a promise in a merge', from.item(1).flatMap(() => pending)],
    ['a memoized Uni', memoized.toMulti()],
  ])('%s', async (_, source) => {
    const references = subscribeAndCancel(source);
    // A WeakRef holds its target until the current task has ended.
    await settle();
    gc!();
    expect(references.map((reference) => reference.deref())).toEqual([undefined, undefined]);
  });
});

it('serves all callers of an expired memoized Uni from one new run', () => {
  const source = new Probe<string>();
  const token = source.multi.toUni().memoize().forFixedDuration('1s').toMulti();
  record(token);
  source.emit('stale');
  jest.advanceTimersByTime(1_001);
  const callers = upTo(50).map(() => record(token));
  source.emit('fresh');
  expect(source.subscriptions).toBe(2);
  expect(callers.map(({ signals }) => signals)).toEqual(Array(50).fill(['fresh', COMPLETED]));
});

it('keeps the order when a subscriber emits into the source that is calling it', () => {
  const source = new Probe();
  const recorder = record(source.multi, Infinity, {
    onItem: (item) => item < 3 && source.emit(item * 2, item * 2 + 1),
  });
  source.emit(1);
  expect(recorder.signals).toEqual([1, 2, 3, 4, 5]);
});

it('gives every item to the other subscribers when one throws', () => {
  const { multi, emit } = hotSource();
  const before = record(multi);
  multi.subscribe().with(throwing(boom));
  const after = record(multi);
  [1, 2].forEach(emit);
  expect([before.signals, after.signals, host.unhandled.splice(0)]).toEqual([[1, 2], [1, 2], [boom]]);
});
