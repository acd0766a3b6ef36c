import { Gatherers, Multi } from 'mutiny-ts';
import type { Gatherer } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { useFakeHost } from '../support/host.js';
import { Probe } from '../support/multi-probe.js';
import { COMPLETED, failed, record, recordOneByOne } from '../support/multi-recorder.js';
import { boom, throwing } from '../support/values.js';

useFakeHost();
const from = Multi.createFrom();
const add = (sum: number, item: number) => sum + item;

/** Holds every item, and lets them out after the completion. */
const reversing: Gatherer<number, number[], number> = {
  accumulator: () => [],
  accumulate: (held, item) => (held.push(item), held),
  extract: (held, completed) => (completed && held.length > 0 ? [held, held.pop()!] : null),
  finalize: () => null,
};

keepsTheContract('gather()', (multi) => multi.onItem().gather(Gatherers.scan(0, (_, item) => item)));

it.each<[string, Gatherer<number, any, unknown>, unknown[], unknown[]]>([
  ['Gatherers.scan()', Gatherers.scan(10, add), [11, 13, 16], []],
  ['Gatherers.fold()', Gatherers.fold(() => 0, add), [6], [0]],
  ['Gatherers.window()', Gatherers.window(2), [[1, 2], [3]], []],
  ['Gatherers.slidingWindow()', Gatherers.slidingWindow(2), [[1, 2], [2, 3], [3]], []],
  [
    'Gatherers.of()',
    Gatherers.of(reversing.accumulator, reversing.accumulate, reversing.extract, () => 0),
    [3, 2, 1, 0],
    [0],
  ],
  ['a gatherer of its own', reversing, [3, 2, 1], []],
])('%s gives the same for each subscription, and ends with no spare demand', (_, gatherer, ofThree, ofNone) => {
  const multi = from.items(1, 2, 3).onItem().gather(gatherer);
  const slow = record(multi, 0);
  ofThree.forEach(() => slow.request(1));
  for (const { signals } of [slow, record(multi), recordOneByOne(multi)])
    expect(signals).toEqual([...ofThree, COMPLETED]);
  expect(record(from.empty().onItem().gather(gatherer)).signals).toEqual([...ofNone, COMPLETED]);
});

it('may be written in place', () => {
  const lines = from
    .items('a', 'b', 'c')
    .onItem()
    .gather()
    .into(() => '')
    .accumulate((line, word) => line + word)
    .extract((line) => (line.length > 1 ? { nextAccumulator: '', nextItem: line } : null))
    .finalize((line) => line || null);
  expect(record(lines).signals).toEqual(['ab', 'c', COMPLETED]);
});

it('asks for no more than its items need, and discards the rest at a failure', () => {
  const source = new Probe();
  const recorder = record(source.multi.onItem().gather(Gatherers.window(2)), 1);
  source.emit(1, 2, 3).fail(boom);
  expect(source.requested).toBe(2);
  expect(recorder.request(1).signals).toEqual([[1, 2], failed(boom)]);
});

it('takes 100,000 items in, and lets them out after the completion, on a flat stack', () => {
  expect(recordOneByOne(from.range(0, 100_000).onItem().gather(reversing)).signals).toHaveLength(100_001);
});

it('stops an extractor that never runs dry at a cancel', () => {
  const endless = from
    .empty()
    .onItem()
    .gather({ ...reversing, extract: (held) => [held, 1] });
  expect(record(endless, Infinity, { onItem: (_, self) => self.cancel() }).signals).toEqual([1]);
});

it.each(Object.keys(reversing))('fails when %s() throws', (method) => {
  const multi = from
    .item(1)
    .onItem()
    .gather({ ...reversing, [method]: throwing(boom) });
  expect(record(multi).failure).toBe(boom);
});

it('cancels the source and fails when the extractor gives a bare item', () => {
  const source = new Probe();
  const recorder = record(source.multi.onItem().gather({ ...reversing, extract: (): any => 7 }));
  source.emit(1);
  expect(String(recorder.failure)).toMatch(/TypeError: gather\(\).*nextItem.*got 7/);
  expect(source.cancellations).toBe(1);
});

it('Gatherers.builder() makes a gatherer that can be used again', () => {
  const sums = Gatherers.builder<number>()
    .into(() => 0)
    .accumulate(add)
    .extract((sum) => (sum >= 3 ? { nextAccumulator: 0, nextItem: sum } : null))
    .finalize((sum) => sum || null);
  const multi = from.items(1, 2, 4, 1).onItem().gather(sums);
  for (const run of [record(multi), recordOneByOne(multi)]) expect(run.signals).toEqual([3, 4, 1, COMPLETED]);
  expect(() => Gatherers.builder().into(0 as never)).toThrow('accumulator must be a function');
});
