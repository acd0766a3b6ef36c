import { AsyncLocalStorage } from 'node:async_hooks';
import { DemandPauser, Multi, Schedulers } from 'mutiny-ts';
import { settle, useFakeHost } from '../support/host.js';
import { full, LIMIT } from '../support/multi-limits.js';
import { Probe } from '../support/multi-probe.js';
import { COMPLETED, record, recordOneByOne } from '../support/multi-recorder.js';
import { boom, throwing, upTo } from '../support/values.js';

const host = useFakeHost();
const from = Multi.createFrom();

type Share = (multi: Multi<number>) => Multi<number>;
const SHARED: [string, Share][] = [
  ['a broadcast', (multi) => multi.broadcast().toAllSubscribers()],
  ['a cache', (multi) => multi.cache()],
  ['a replay', (multi) => Multi.createBy().replaying().upTo(1).ofMulti(multi)],
  ['a hot stream', (multi) => multi.toHotStream()],
];

describe('group().by() with ten keys, into merge(2),', () => {
  const merged = (count: number) =>
    from
      .range(0, count)
      .group()
      .by((n) => n % 10)
      .onItem()
      .transformToMulti((group) => group)
      .merge(2);

  it('delivers every item', () => {
    const { signals } = recordOneByOne(merged(10_000));
    expect([signals.pop(), (signals as number[]).sort((a, b) => a - b)]).toEqual([COMPLETED, upTo(10_000)]);
  });

  it('fails at the limit of its buffer, and does not hang', async () => {
    await expect(
      merged(2 * LIMIT)
        .collect()
        .count()
        .toPromise(),
    ).rejects.toEqual(full('group().by()', LIMIT, 'merge()'));
  });
});

describe.each(SHARED)('%s', (_, share) => {
  it('gives every subscriber one order when one of them emits into the source', () => {
    const source = new Probe();
    const shared = share(source.multi);
    const echo = { onItem: (item: number) => item < 3 && source.emit(item * 2, item * 2 + 1) };
    const all = [record(shared), record(shared, Infinity, echo), record(shared)];
    source.emit(1).complete();
    expect(all.map(({ signals }) => signals)).toEqual(Array(3).fill([1, 2, 3, 4, 5, COMPLETED]));
  });

  it('gives every item to the other subscribers when one throws', () => {
    const source = new Probe();
    const shared = share(source.multi);
    const before = record(shared);
    shared.subscribe().with(throwing(boom));
    const after = record(shared);
    source.emit(1, 2);
    expect([before.signals, after.signals, host.unhandled.splice(0)]).toEqual([[1, 2], [1, 2], [boom]]);
  });
});

it.each<[string, Share]>([
  ...SHARED,
  ['a split', (multi) => multi.split([0, 1], () => 0).get(0)],
  ['a pauser', (multi) => multi.pauseDemand().using(new DemandPauser())],
  ['a window', (multi) => record(multi.group().intoMultis().every('1h')).signals[0] as Multi<number>],
])('%s that lives on keeps nothing of a subscriber that cancelled', async (_, share) => {
  const source = new Probe();
  const shared = share(source.multi);
  const subscribeAndCancel = () => {
    const mapper = (item: number) => item;
    const recorder = record(shared.map(mapper));
    source.emit(1);
    return [new WeakRef(mapper), new WeakRef(recorder.cancel())];
  };
  const references = subscribeAndCancel();
  // A WeakRef holds its target until the current task has ended.
  await settle();
  gc!();
  expect(references.map((reference) => reference.deref())).toEqual([undefined, undefined]);
  expect([shared, source]).toHaveLength(2);
  source.complete();
});

it.each<[string, Share]>([
  ['a broadcast', (multi) => multi.broadcast().withCancellationAfterLastSubscriberDeparture().toAllSubscribers()],
  ['emitOn()', (multi) => multi.emitOn(Schedulers.timer)],
  ['onOverflow()', (multi) => multi.onOverflow().buffer()],
  [
    'a pause',
    (multi) => {
      const pauser = new DemandPauser();
      return multi
        .invoke(() => pauser.pause())
        .pauseDemand()
        .using(pauser);
    },
  ],
])('%s reports a failure that waited behind items when it is cancelled', (_, hold) => {
  const source = new Probe();
  const recorder = record(hold(source.multi), 1);
  source.emit(1);
  if (source.requested > 1) source.emit(2);
  source.fail(boom);
  recorder.cancel();
  expect([host.dropped, jest.getTimerCount()]).toEqual([[[boom, 'late']], 0]);
});

describe('each request sees its own AsyncLocalStorage store', () => {
  const storage = new AsyncLocalStorage<string>();
  const store = () => storage.getStore();
  const request = (name: string, multi: Multi<unknown>, demand = Infinity) =>
    storage.run(name, () => record(multi.map(store).onFailure().recoverWithItem(store), demand));
  afterAll(() => storage.disable());

  it.each(SHARED)('in %s that a third party feeds', (_, share) => {
    const source = new Probe();
    const shared = share(source.multi);
    const requests = [request('a', shared), request('b', shared)];
    storage.run('third party', () => source.emit(1).fail(boom));
    expect(requests.map(({ signals }) => signals)).toEqual([
      ['a', 'a', COMPLETED],
      ['b', 'b', COMPLETED],
    ]);
  });

  it('in a split, whichever branch lets the items flow', () => {
    const split = from.items(0, 1).split([0, 1], (n) => n as 0 | 1);
    const requests = [request('a', split.get(0)), request('b', split.get(1))];
    expect(requests.map(({ signals }) => signals)).toEqual([
      ['a', COMPLETED],
      ['b', COMPLETED],
    ]);
  });

  it('in group().by(), whichever group lets the items flow', () => {
    const stores: unknown[] = [];
    const groups = from
      .range(0, 4)
      .group()
      .by((n) => (stores.push(store()), n % 2));
    const outer = storage.run('outer', () => record(groups, 1));
    const even = request('even', outer.signals[0] as Multi<number>);
    expect([stores, even.signals]).toEqual([Array(4).fill('outer'), ['even', 'even', COMPLETED]]);
  });

  it('when a third party resumes it', () => {
    const pauser = new DemandPauser();
    const paused = request('a', from.item(1).pauseDemand().paused().using(pauser));
    storage.run('third party', () => pauser.resume());
    expect(paused.signals).toEqual(['a', COMPLETED]);
  });
});
