import { Multi, Uni } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { useFakeHost } from '../support/host.js';
import { full, LIMIT, refuses } from '../support/multi-limits.js';
import { Probe } from '../support/multi-probe.js';
import { COMPLETED, failed, record } from '../support/multi-recorder.js';
import { boom, throwing, upTo } from '../support/values.js';

const host = useFakeHost();
const from = Multi.createFrom();
let source: Probe;
beforeEach(() => void (source = new Probe()));

keepsTheContract('bufferUnconditionally()', (multi) => multi.onOverflow().bufferUnconditionally(), {
  readsAhead: true,
});
keepsTheContract('buffer()', (multi) => multi.onOverflow().buffer(), { readsAhead: true });

it.each([
  ['drop', [1], [2, 3, 4]],
  ['dropPreviousItems', [1, 4], [2, 3]],
  ['buffer', [1, 2, 3, 4], []],
] as const)('%s() keeps %j before a failure, and shows each callback %j', (strategy, kept, lost) => {
  const seen: number[] = [];
  const watched = source.multi
    .onOverflow()
    .invoke((item) => seen.push(item))
    .call(async (item) => seen.push(-item));
  const recorder = record(watched[strategy](), 1);
  source.emit(1, 2, 3, 4).fail(boom);
  expect(recorder.request(9).signals).toEqual([...kept, failed(boom)]);
  expect(seen).toEqual(lost.flatMap((item) => [item, -item]));
});

it.each([
  [undefined, 128],
  [2, 2],
])('buffer(%p) holds %p items, and fails at one more', (size, limit) => {
  const lost = jest.fn();
  const recorder = record(source.multi.onOverflow().invoke(lost).buffer(size), 0);
  source.emit(...upTo(limit));
  expect(recorder.signals).toEqual([]);
  source.emit(-1, -2);
  expect(recorder.signals).toEqual([failed(full('onOverflow().buffer()', limit, 'Raise its size'))]);
  expect([lost.mock.calls, source.cancellations]).toEqual([[[-1]], 1]);
});

it('dropPreviousItems() drops no requested item that only waits for a handler', () => {
  const recorder = record(source.multi.onOverflow().dropPreviousItems(), 0, {
    onItem: (item) => item === 1 && source.emit(2, 3, 4, 5),
  });
  source.emit(1);
  expect(recorder.request(3).request(1).signals).toEqual([1, 2, 3, 5]);
});

it.each(['invoke', 'call'] as const)('cancels the source and fails if the callback of %s() throws', (method) => {
  const recorder = record(source.multi.onOverflow()[method](throwing(boom)).drop(), 0);
  source.emit(1);
  expect([recorder.signals, source.cancellations]).toEqual([[failed(boom)], 1]);
});

describe('an action of call()', () => {
  let action: Probe;
  const start = () =>
    record(
      source.multi
        .onOverflow()
        .call(() => action.multi.toUni())
        .dropPreviousItems(),
      0,
    );
  beforeEach(() => void (action = new Probe()));

  it.each([false, true])('is cancelled with the stream, if the source has ended or not (%p)', (ended) => {
    const recorder = start();
    source.emit(1, 2);
    if (ended) source.complete();
    recorder.cancel();
    expect(action.cancellations).toBe(1);
  });

  it('outlives the end, and its failure is then reported', () => {
    const recorder = start();
    source.emit(1, 2).complete();
    recorder.request(1).cancel();
    action.fail(boom);
    expect([recorder.signals, host.dropped]).toEqual([[2, COMPLETED], [[boom, 'late']]]);
  });

  it('is one of at most 1,048,576', () => {
    const endless = Uni.createFrom().nothing();
    const dropping = from
      .range(0, LIMIT + 1)
      .onOverflow()
      .call(() => endless)
      .drop();
    expect(record(dropping, 0).failure).toEqual(full('onOverflow().call()', LIMIT, 'make it faster'));
  });
});

refuses([
  ['buffer(size): size', RangeError, () => source.multi.onOverflow().buffer(0)],
  ['invoke(callback): callback', TypeError, () => source.multi.onOverflow().invoke(null as any)],
  ['call(action): action', TypeError, () => source.multi.onOverflow().call(null as any)],
]);
