import { Multi } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { useFakeHost } from '../support/host.js';
import { counted, refuses } from '../support/multi-limits.js';
import { Probe, probes } from '../support/multi-probe.js';
import { COMPLETED, failed, record } from '../support/multi-recorder.js';
import { bang, boom, composite, throwing, upTo } from '../support/values.js';

const host = useFakeHost();
const from = Multi.createFrom();
const zip = (...members: Multi<any>[]) => Multi.zip().streams(members);
const rows = (row: unknown[]) => row;

keepsTheContract('a zip', (multi) => zip(multi).using(([item]) => item), { readsAhead: true });
keepsTheContract(
  'latestItems()',
  (multi) =>
    zip(multi)
      .latestItems()
      .using(([item]) => item),
  { readsAhead: true },
);

describe('a zip', () => {
  it('pairs the nth items, null ones too, as arguments or as tuples', () => {
    const pairs = Multi.zip().streams(from.items(1, null), ['a', undefined, 'c']);
    expect(record(pairs.using((a, b) => `${a}${b}`)).signals).toEqual(['1a', 'nullundefined', COMPLETED]);
    expect([...(record(pairs.asTuple()).signals[0] as unknown[])]).toEqual([1, 'a']);
  });

  it('of no streams is empty', () => {
    expect(record(zip().using(rows), 0).signals).toEqual([COMPLETED]);
  });

  it('completes once the items of an ended member are used, and cancels the others', () => {
    const [a, b] = probes(2);
    const recorder = record(zip(a.multi, b.multi).using(rows), 2);
    a.emit(1, 2).complete();
    expect(recorder.signals).toEqual([]);
    b.emit(3, 4, 5);
    expect([recorder.signals, b.cancellations]).toEqual([[[1, 3], [2, 4], COMPLETED], 1]);
  });

  it('reads no more than 128 items ahead of a silent member', () => {
    const source = counted();
    record(zip(source.multi, from.nothing()).using(rows));
    expect(source.read).toBe(128);
  });

  it('takes 100,000 members', () => {
    const members = upTo(100_000).map(() => [1, 2]);
    expect(
      record(
        Multi.zip()
          .streams(members)
          .using((row) => row.length),
      ).signals,
    ).toEqual([100_000, 100_000, COMPLETED]);
  });

  it('with collectFailures() combines what it can, and then gives every failure', () => {
    const [a, b] = probes(2);
    const recorder = record(zip(a.multi, b.multi).collectFailures().using(rows), 0);
    a.emit(1).fail(boom);
    b.emit(2, 3).fail(bang);
    expect([recorder.request(1).signals, host.dropped]).toEqual([[[1, 2], failed(composite(boom, bang))], []]);
  });
});

describe('latestItems()', () => {
  it('emits a new row for each item, once every member has had one, and completes with the last', () => {
    const [a, b] = probes(2);
    const recorder = record(zip(a.multi, b.multi).latestItems().using(rows));
    a.emit(1, 2);
    b.emit(3);
    a.emit(4).complete();
    b.emit(5).complete();
    expect(recorder.signals).toEqual([[2, 3], [4, 3], [4, 5], COMPLETED]);
  });

  it('completes when a member completes empty', () => {
    const a = new Probe();
    expect(record(zip(a.multi, from.empty()).latestItems().using(rows), 0).signals).toEqual([COMPLETED]);
    expect(a.cancellations).toBe(1);
  });

  it('slows a member down while its rows wait, and loses none', () => {
    const source = counted();
    const recorder = record(
      zip(from.item(0), source.multi)
        .latestItems()
        .using(([, item]) => item),
      0,
    );
    expect(source.read).toBe(128);
    expect(recorder.request(Infinity).signals).toEqual([...upTo(10_000), COMPLETED]);
  });

  it('with collectFailures() goes on with the last item of a member that has failed', () => {
    const [a, b] = probes(2);
    const recorder = record(zip(a.multi, b.multi).latestItems().collectFailures().using(rows));
    a.emit(1).fail(boom);
    b.emit(2, 3).complete();
    expect(recorder.signals).toEqual([[1, 2], [1, 3], failed(boom)]);
  });
});

describe.each([
  ['a zip', zip],
  ['latestItems()', (...members: Multi<any>[]) => zip(...members).latestItems()],
])('%s', (_, combine) => {
  it('fails ahead of waiting items, cancels the others, and starts no more', () => {
    const [a, b, c] = probes(3);
    const recorder = record(combine(a.multi, b.multi).using(rows), 0);
    a.emit(1);
    b.emit(2).fail(boom);
    expect([recorder.signals, a.cancellations, host.dropped]).toEqual([[failed(boom)], 1, []]);
    record(combine(from.failure(boom), c.multi).using(rows));
    expect(c.subscriptions).toBe(0);
  });

  it('cancels every member and fails if the combinator throws', () => {
    const [a, b] = probes(2);
    const recorder = record(combine(a.multi, b.multi).using(throwing(boom)));
    [a, b].forEach((member) => member.emit(1));
    expect([recorder.signals, a.cancellations, b.cancellations]).toEqual([[failed(boom)], 1, 1]);
  });

  it('reports a collected failure once if it is cancelled', () => {
    const [a, b] = probes(2);
    const recorder = record(combine(a.multi, b.multi).collectFailures().using(rows));
    a.emit(1).fail(boom);
    recorder.cancel();
    expect(host.dropped).toEqual([[boom, 'late']]);
  });
});

refuses([
  ['streams(...streams): each member', TypeError, () => Multi.zip().streams(from.empty(), 7 as any)],
  ['using(combinator): combinator', TypeError, () => zip().using(null as any)],
  [
    'using(combinator): combinator',
    TypeError,
    () =>
      Multi.zip()
        .streams([1], [2])
        .using(null as any),
  ],
]);
