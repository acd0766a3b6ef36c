import { Multi } from 'mutiny-ts';
import { useFakeHost } from '../support/host.js';
import { full, LIMIT, refuses } from '../support/multi-limits.js';
import { Probe } from '../support/multi-probe.js';
import { COMPLETED, failed, record, recordOneByOne } from '../support/multi-recorder.js';
import { boom, FALSY } from '../support/values.js';

useFakeHost();
const from = Multi.createFrom();
const replaying = Multi.createBy().replaying();
let source: Probe;
beforeEach(() => void (source = new Probe()));

describe.each<[string, (multi: Multi<any>) => Multi<any>]>([
  ['cache()', (multi) => multi.cache()],
  ['replaying()', (multi) => replaying.ofMulti(multi)],
])('%s', (name, share) => {
  it('starts at the first subscription, at full speed, and runs on after a cancel', () => {
    const shared = share(source.multi);
    expect(source.subscriptions).toBe(0);
    record(shared, 0).cancel();
    source.emit(1);
    expect(record(shared).signals).toEqual([1]);
    expect([source.subscriptions, source.requested, source.cancellations]).toEqual([1, Infinity, 0]);
  });

  it('replays any item', () => {
    const shared = share(from.iterable(FALSY));
    expect([record(shared).signals, record(shared).signals]).toStrictEqual(Array(2).fill([...FALSY, COMPLETED]));
  });

  it.each([boom, undefined])('lets each go at its own pace, and gives the failure %p after the items', (failure) => {
    const shared = share(source.multi);
    const [slow, fast] = [record(shared, 1), record(shared)];
    source.emit(1, 2).fail(failure);
    expect([slow.signals, fast.signals]).toEqual([[1], [1, 2, failed(failure)]]);
    expect([slow.request(1).signals, record(shared).signals]).toEqual([fast.signals, fast.signals]);
  });

  it('replays 100,000 items one by one on a flat stack', () => {
    const shared = share(from.range(0, 100_000));
    record(shared, 0);
    expect(recordOneByOne(shared).signals.slice(99_999)).toEqual([99_999, COMPLETED]);
  });

  it('stops its source and fails past 1,048,576 items', async () => {
    const counting = share(from.range(0, Number.MAX_SAFE_INTEGER)).collect().count();
    await expect(counting.toPromise()).rejects.toEqual(full(name, LIMIT, 'upTo(n)'));
  });
});

it('upTo(n) replays the last n items, of the seed too, and still gives all to one who was there', () => {
  const shared = replaying.upTo(2).ofSeedAndMulti([1, 2, 3], source.multi);
  const slow = record(shared, 0);
  source.emit(4, 5, 6).complete();
  expect(record(shared).signals).toEqual([5, 6, COMPLETED]);
  expect(slow.request(9).signals).toEqual([2, 3, 4, 5, 6, COMPLETED]);
});

it('fails only the subscriber that falls 1,048,576 items behind the history', () => {
  const shared = replaying.upTo(1).ofMulti(from.range(0, LIMIT + 2));
  expect(record(shared, 0).failure).toEqual(full('replaying()', LIMIT, 'consume faster'));
  expect(record(shared).signals).toEqual([LIMIT + 1, COMPLETED]);
});

refuses([
  ['upTo(n): n', RangeError, () => replaying.upTo(0)],
  ['ofMulti(stream): stream', TypeError, () => replaying.ofMulti(7 as any)],
  ['ofSeedAndMulti(seed, stream): seed', TypeError, () => replaying.ofSeedAndMulti(7 as any, [])],
  ['cache() takes no arguments', TypeError, () => (from.empty() as any).cache(3)],
]);
