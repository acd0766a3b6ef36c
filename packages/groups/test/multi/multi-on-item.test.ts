import { Multi, Uni } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import type { Operator } from '../support/multi-contract.js';
import { settle, useFakeHost } from '../support/host.js';
import { Probe } from '../support/multi-probe.js';
import { COMPLETED, failed, record, recordOneByOne } from '../support/multi-recorder.js';
import { boom, never, throwing, upTo } from '../support/values.js';

const host = useFakeHost();
const from = Multi.createFrom();
const uniOf = (item: unknown) => Uni.createFrom().item(item);

type Callback = (...args: any[]) => any;
type Use = (multi: Multi<any>, callback: Callback) => Multi<any>;

const same: Callback = (item) => item;
const listed: Callback = (item) => [item];

const SYNCHRONOUS: [string, Use, Callback][] = [
  ['transform()', (multi, f) => multi.onItem().transform(f), same],
  ['map()', (multi, f) => multi.map(f), same],
  ['onItem().invoke()', (multi, f) => multi.onItem().invoke(f), () => 'ignored'],
  ['invoke()', (multi, f) => multi.invoke(f), () => 'ignored'],
  ['transformToIterable()', (multi, f) => multi.onItem().transformToIterable(f), listed],
];
const CALLS: [string, Use, Callback][] = [
  ['onItem().call()', (multi, f) => multi.onItem().call(f), () => uniOf('ignored')],
  ['call()', (multi, f) => multi.call(f), () => uniOf(null)],
];
const CONCATENATING: [string, Use, Callback][] = [
  ['transformToUniAndConcatenate()', (multi, f) => multi.onItem().transformToUniAndConcatenate(f), uniOf],
  ['transformToMultiAndConcatenate()', (multi, f) => multi.onItem().transformToMultiAndConcatenate(f), listed],
  ['concatMap()', (multi, f) => multi.concatMap(f), (item) => new Set([item])],
];
const MERGING: [string, Use, Callback][] = [
  ['transformToUniAndMerge()', (multi, f) => multi.onItem().transformToUniAndMerge(f), uniOf],
  ['transformToMultiAndMerge()', (multi, f) => multi.onItem().transformToMultiAndMerge(f), listed],
  ['flatMap()', (multi, f) => multi.flatMap(f), (item) => new Set([item])],
];
const ALL = [...SYNCHRONOUS, ...CALLS, ...CONCATENATING, ...MERGING];

for (const row of ALL) {
  const [name, use, callback] = row;
  const traits = { readsAhead: MERGING.includes(row), dropsNull: callback === uniOf };
  keepsTheContract(name, (multi) => use(multi, callback), traits);
}

describe.each(ALL)('the callback of %s', (_, use, callback) => {
  it.each([boom, undefined])('cancels the source and fails the stream when it throws %p', (failure) => {
    const source = new Probe();
    const recorder = record(use(source.multi, (item) => (item === 2 ? throwing(failure)() : callback(item))));
    source.emit(1, 2, 3);
    expect(recorder.signals).toStrictEqual([1, failed(failure)]);
    expect(source.cancellations).toBe(1);
  });

  it('may cancel the subscription', () => {
    const source = new Probe();
    const recorder = record(use(source.multi, (item) => (recorder.cancel(), callback(item))));
    source.emit(1, 2);
    expect(recorder.signals).toEqual([]);
    expect(source.cancellations).toBe(1);
  });

  it('has its failure reported as late if it throws after cancelling', () => {
    const source = new Probe();
    const recorder = record(use(source.multi, () => (recorder.cancel(), throwing(boom)())));
    source.emit(1);
    expect(host.dropped).toEqual([[boom, 'late']]);
  });

  it('may request more', () => {
    const source = new Probe();
    const recorder = record(
      use(source.multi, (item) => (recorder.request(1), callback(item))),
      1,
    );
    source.emit(1, 2, 3).complete();
    expect(recorder.signals).toEqual([1, 2, 3, COMPLETED]);
  });
});

it.each(SYNCHRONOUS)('the callback of %s gets the item and nothing else', (_, use, callback) => {
  const spy = jest.fn(callback);
  record(use(from.items(1, 2), spy));
  expect(spy.mock.calls).toEqual([[1], [2]]);
});

it.each([
  ...[...CALLS, ...CONCATENATING].map(([name, use]) => [name, 1, use] as const),
  ...MERGING.map(([name, use]) => [name, 256, use] as const),
])('%s runs %d at once, and a cancel aborts each', (_, count, use) => {
  const signals: AbortSignal[] = [];
  const recorder = record(use(from.range(0, 300), (_, { signal }) => (signals.push(signal), never())));
  expect(signals.map(({ aborted }) => aborted)).toEqual(Array(count).fill(false));
  recorder.cancel();
  expect(signals.map(({ aborted }) => aborted)).toEqual(Array(count).fill(true));
});

describe('transform()', () => {
  it('applies many steps in order, and leaves a shared beginning as it was', () => {
    const start = from.item('').map((text) => `${text}>`);
    const long = upTo(40).reduce((multi, i) => multi.map((text) => text + i), start);
    expect(record(long).signals).toEqual([`>${upTo(40).join('')}`, COMPLETED]);
    expect(record(start).signals).toEqual(['>', COMPLETED]);
  });

  it('does not run a Uni that it returns', async () => {
    const run = jest.fn();
    const uni = Uni.createFrom().item(run);
    for await (const item of from.item(1).map(() => uni)) expect(item).toBe(uni);
    expect(run).not.toHaveBeenCalled();
  });
});

describe.each(CALLS)('%s', (_, use) => {
  it('holds each item until its action has ended', async () => {
    const recorder = record(use(from.items(20, 10), (millis) => new Promise((done) => setTimeout(done, millis))));
    await jest.advanceTimersByTimeAsync(19);
    expect(recorder.signals).toEqual([]);
    await jest.advanceTimersByTimeAsync(11);
    expect(recorder.signals).toEqual([20, 10, COMPLETED]);
  });

  it('cancels the source and fails when the action fails', async () => {
    const source = new Probe();
    const recorder = record(use(source.multi, () => Promise.reject(boom)));
    source.emit(1);
    await settle();
    expect(recorder.signals).toEqual([failed(boom)]);
    expect(source.cancellations).toBe(1);
  });

  it('reports the rejection of an action that has cancelled as late, and does not leave it unhandled', async () => {
    const rejected = Promise.reject(boom);
    rejected.catch(() => {});
    const recorder = record(
      use(from.item(1), () => (recorder.cancel(), rejected)),
      0,
    );
    recorder.request(1);
    await settle();
    expect(host.dropped).toEqual([[boom, 'late']]);
  });
});

describe('failWith()', () => {
  it.each([
    ['a value', boom, boom],
    ['what a function makes of the item', (item: number) => `bad ${item}`, 'bad 1'],
  ])('cancels the source at the first item, and fails with %s', (_, given, failure) => {
    const source = new Probe();
    const recorder = record(source.multi.onItem().failWith(given), 3);
    source.emit(1);
    expect(recorder.signals).toEqual([failed(failure)]);
    expect([source.requested, source.cancellations]).toEqual([3, 1]);
  });

  it('lets an empty stream complete', () => {
    expect(record(from.empty().onItem().failWith(boom)).signals).toEqual([COMPLETED]);
  });
});

describe('transformToIterable()', () => {
  it('emits the elements as they are requested, and skips empty iterables', () => {
    const recorder = record(from.items(2, 0, 3).onItem().transformToIterable(upTo), 3);
    expect(recorder.signals).toEqual([0, 1, 0]);
    expect(recorder.request(2).signals).toEqual([0, 1, 0, 1, 2, COMPLETED]);
  });

  it('closes the iterator on cancel', () => {
    const iterator = { next: () => ({ value: 1 }), return: jest.fn() };
    record(
      from
        .item(1)
        .onItem()
        .transformToIterable(() => ({ [Symbol.iterator]: () => iterator })),
      1,
    ).cancel();
    expect(iterator.return).toHaveBeenCalledTimes(1);
  });
});

keepsTheContract('scan(step)', (multi) => multi.onItem().scan((_, item) => item));
keepsTheContract('transformToOptional()', (multi) => multi.onItem().transformToOptional(same), { dropsNull: true });
keepsTheContract('castTo()', (multi) => multi.onItem().castTo(Object));
keepsTheContract('disjoint()', (multi) => multi.map(listed).onItem().disjoint());

describe('scan()', () => {
  const add = (sum: number, item: number) => sum + item;

  it('emits the running result, after the seed if there is one', () => {
    expect(recordOneByOne(from.items(1, 2, 3).onItem().scan(add)).signals).toEqual([1, 3, 6, COMPLETED]);
    expect(recordOneByOne(from.items(1, 2).onItem().scan(10, add)).signals).toEqual([10, 11, 13, COMPLETED]);
    expect(record(from.empty().onItem().scan(undefined, same), 1).signals).toStrictEqual([undefined, COMPLETED]);
  });

  it('counts the seed against the demand, makes one for each subscription, and passes a cancel on', () => {
    const source = new Probe();
    let seeds = 0;
    const multi = source.multi.onItem().scan(() => seeds++, add);
    expect([record(multi, 3).cancel().signals, record(multi, 3).signals]).toEqual([[0], [1]]);
    expect([source.requested, source.cancellations]).toEqual([2, 1]);
  });

  it('fails when the seed or a step throws, and leaves no source running', () => {
    const source = new Probe();
    expect(record(source.multi.onItem().scan(throwing(boom), add)).signals).toEqual([failed(boom)]);
    const recorder = record(source.multi.onItem().scan(0, throwing(boom)));
    source.emit(1);
    expect([recorder.signals, source.subscriptions, source.cancellations]).toEqual([[0, failed(boom)], 1, 1]);
  });
});

it('disjoint() takes iterables and streams apart in order, and fails at anything else', () => {
  const items = from.items<any>([1], [], new Set([2]), from.items(3, null), 'text');
  const { signals, failure } = recordOneByOne(items.onItem().disjoint());
  expect(signals).toEqual([1, 2, 3, null, failed(expect.any(TypeError))]);
  expect(String(failure)).toMatch(/disjoint\(\).*got 'text'/);
});

it('castTo() lets instances, primitives of that class and null pass, and fails at anything else', () => {
  const { signals, failure } = record(from.items('a', null, 7).onItem().castTo(String));
  expect(signals).toEqual(['a', null, failed(expect.any(TypeError))]);
  expect(String(failure)).toMatch(/instance of String; got 7/);
});

describe.each<[string, Operator]>([
  ['ignore()', (multi) => multi.onItem().ignore()],
  ['ignoreAsUni()', (multi) => multi.onItem().ignoreAsUni().toMulti()],
])('%s', (_, ignore) => {
  it('reads at full speed, and passes on only the end or a cancel', () => {
    expect(record(ignore(from.range(0, 9)), 1).signals).toEqual([COMPLETED]);
    expect(record(ignore(from.failure(boom)), 1).signals).toEqual([failed(boom)]);
    const source = new Probe();
    record(ignore(source.multi), 1).cancel();
    expect([source.requested, source.cancellations]).toEqual([Infinity, 1]);
  });
});
