import { Multi } from 'mutiny-ts';
import { keepsTheContract } from '../support/multi-contract.js';
import { useFakeHost } from '../support/host.js';
import { counted, full, LIMIT, refuses } from '../support/multi-limits.js';
import { Probe } from '../support/multi-probe.js';
import { COMPLETED, failed, record } from '../support/multi-recorder.js';
import { boom, FALSY, throwing } from '../support/values.js';
import type { Recorder } from '../support/multi-recorder.js';

const host = useFakeHost();
const from = Multi.createFrom();
const parity = (n: number) => n % 2;
const groupsOf = (recorder: { signals: unknown[] }) => recorder.signals as Multi<number>[];

keepsTheContract(
  'by() into a merge',
  (multi) =>
    multi
      .group()
      .by(() => 0)
      .flatMap((group) => group),
  { readsAhead: true },
);

it('makes one group for each key, null ones too, of what valueOf gives', async () => {
  const groups = from
    .items(...FALSY, ...FALSY)
    .group()
    .by((item) => item, String);
  const lists = groups.flatMap((group) =>
    group
      .collect()
      .asList()
      .map((list) => [group.key(), list]),
  );
  expect(await lists.collect().asList()).toEqual(FALSY.map((key) => [key, [String(key), String(key)]]));
});

it('reads on while any group waits, and no further', () => {
  const source = counted();
  const outer = record(source.multi.group().by(parity), 1);
  expect(source.read).toBe(1);
  expect([record(groupsOf(outer)[0], 3).signals, source.read]).toEqual([[0, 2, 4], 5]);
  expect(record(groupsOf(outer.request(1))[1], 2).signals).toEqual([1, 3]);
  expect(source.read).toBe(5);
});

it('opens a new group for a key whose group was cancelled', () => {
  const firsts = from
    .range(0, 4)
    .group()
    .by(parity)
    .flatMap((group) => group.toUni());
  expect(record(firsts).signals).toEqual([0, 1, 2, 3, COMPLETED]);
});

it('takes 100,000 keys', async () => {
  const groups = from
    .range(0, 100_000)
    .group()
    .by((n) => n);
  expect(
    await groups
      .onItem()
      .transformToMulti((group) => group)
      .merge(Infinity)
      .collect()
      .count(),
  ).toBe(100_000);
});

it('refuses a second subscriber of a group', () => {
  const [group] = groupsOf(record(from.item(1).group().by(parity)));
  expect(record(group).signals).toEqual([1, COMPLETED]);
  expect(record(group).failure).toMatchObject({ name: 'IllegalStateException' });
});

describe('a failure', () => {
  it.each([boom, null])('%p reaches the outer stream, and every group after its items', (failure) => {
    const source = new Probe();
    const outer = record(source.multi.group().by(parity));
    source.emit(0, 1).fail(failure);
    expect(
      groupsOf(outer)
        .slice(0, 2)
        .map((group) => record(group).signals),
    ).toEqual([
      [0, failed(failure)],
      [1, failed(failure)],
    ]);
    expect(outer.signals[2]).toEqual(failed(failure));
  });

  it.each(['the source', 'keyOf'])('of %s reaches a merge of the groups once, and is not reported', (origin) => {
    const source = new Probe();
    const recorder = record(
      source.multi
        .group()
        .by((n) => (n < 3 ? n : throwing(boom)()))
        .flatMap((group) => group),
    );
    source.emit(0, 1, 2);
    if (origin === 'keyOf') source.emit(3);
    else source.fail(boom);
    expect([recorder.signals, host.dropped]).toEqual([[0, 1, 2, failed(boom)], []]);
    expect(source.cancellations).toBe(origin === 'keyOf' ? 1 : 0);
  });

  it('of a keyOf that has cancelled is reported', () => {
    const source = new Probe();
    const outer: Recorder<unknown> = record(source.multi.group().by(() => outer.cancel() && throwing(boom)()));
    source.emit(1);
    expect(host.dropped).toEqual([[boom, 'late']]);
  });
});

describe('after a cancel of the outer stream', () => {
  it('a subscribed group goes on, and the source stops with it', () => {
    const source = new Probe();
    const outer = record(source.multi.group().by(parity));
    source.emit(0);
    const even = record(groupsOf(outer)[0]);
    outer.cancel();
    source.emit(1, 2);
    expect([even.signals, source.cancellations]).toEqual([[0, 2], 0]);
    even.cancel();
    expect(source.cancellations).toBe(1);
  });

  it('a group with no subscriber says that it is incomplete', async () => {
    const group = await from.range(0, 10).group().by(parity).toUni();
    expect(record(group!).signals).toEqual([0, failed(expect.objectContaining({ name: 'IllegalStateException' }))]);
  });

  it('nothing is kept for a group that was never emitted', () => {
    const outer = record(
      from
        .range(0, LIMIT + 9)
        .group()
        .by((n) => n === 0 || n === 2),
      1,
    );
    const rare = record(groupsOf(outer)[0], 2);
    outer.cancel();
    expect(rare.request(1).signals).toEqual([0, 2, COMPLETED]);
  });
});

describe('a synchronous source is not poured into the buffer', () => {
  it('for a group that is subscribed to later', () => {
    const source = counted();
    const [group] = groupsOf(
      record(
        source.multi.group().by(() => 0),
        1,
      ),
    );
    record(group, Infinity, { onItem: (item, recorder) => item === 2 && recorder.cancel() });
    expect(source.read).toBe(3);
  });

  it('for a group that had to wait, while the next one is requested', () => {
    const source = counted();
    const readAtArrival: number[] = [];
    const outer = record(
      source.multi.group().by((n) => (n === 2 ? 0 : Math.min(n, 3))),
      1,
      {
        onItem(group) {
          readAtArrival.push(source.read);
          if (group.key() > 0) record(group);
        },
      },
    );
    record(groupsOf(outer)[0], 2);
    outer.request(2);
    expect(readAtArrival).toEqual([1, 3, 4]);
  });
});

it('fails past 1,048,576 buffered items', () => {
  const outer = record(
    from
      .range(0, LIMIT + 1)
      .group()
      .by(parity),
  );
  expect(outer.failure).toEqual(full('group().by()', LIMIT, 'Subscribe to every group'));
});

refuses([
  [
    'by(keyOf, valueOf): keyOf',
    TypeError,
    () =>
      from
        .empty()
        .group()
        .by(null as any),
  ],
  [
    'by(keyOf, valueOf): valueOf',
    TypeError,
    () =>
      from
        .empty()
        .group()
        .by(parity, 1 as any),
  ],
]);
