import { Gatherers, Infrastructure, Multi, Schedulers, Uni } from 'mutiny-ts';
import type { Operator } from '../support/multi-contract.js';
import { settle, useFakeHost } from '../support/host.js';
import { Probe } from '../support/multi-probe.js';
import { COMPLETED, failed, record, recordOneByOne } from '../support/multi-recorder.js';
import { boom, upTo } from '../support/values.js';

useFakeHost();
const from = Multi.createFrom();
const uniOf = (item: unknown) => Uni.createFrom().item(item);

const OPERATORS: Record<string, Operator> = {
  'map()': (multi) => multi.map((item) => item),
  'filter()': (multi) => multi.filter(() => true),
  'call()': (multi) => multi.call(uniOf),
  'concatMap() of arrays': (multi) => multi.concatMap((item) => [item]),
  'concatMap() of streams': (multi) => multi.concatMap((item) => from.item(() => item)),
  'concatMap() of promises': (multi) => multi.concatMap(async (item) => item),
  'transformToUni().concatenate()': (multi) => multi.onItem().transformToUni(uniOf).concatenate(),
  'flatMap() of arrays': (multi) => multi.flatMap((item) => [item]),
  'flatMap() of streams': (multi) => multi.flatMap((item) => from.item(() => item)),
  'transformToUni().merge(1)': (multi) => multi.onItem().transformToUni(uniOf).merge(1),
  'first(n)': (multi) => multi.select().first(9),
  'first(predicate)': (multi) => multi.select().first(() => true),
  'first(duration)': (multi) => multi.select().first('1h'),
  'where(predicate, limit)': (multi) => multi.select().where(() => true, 9),
  'select().last()': (multi) => multi.select().last(9),
  'select().distinct()': (multi) => multi.select().distinct(),
  'select().until()': (multi) => multi.select().until(from.nothing()),
  'select().throttled()': (multi) => multi.select().throttled(0),
  'skip().first(n)': (multi) => multi.skip().first(0),
  'skip().last()': (multi) => multi.skip().last(0),
  'skip().repetitions()': (multi) => multi.skip().repetitions(),
  'skip().until()': (multi) => multi.skip().until([0]),
  'scan()': (multi) => multi.onItem().scan((_, item) => item),
  'gather()': (multi) => multi.onItem().gather(Gatherers.scan(0, (_, item) => item)),
  'mergeOrdered()': (multi) => multi.onItem().transformToUni(uniOf).mergeOrdered(),
  'onCompletion()': (multi) => multi.onCompletion().invoke(() => {}),
  'onSubscription()': (multi) => multi.onSubscription().invoke(() => {}),
  'startWith()': (multi) => multi.onSubscription().startWith(),
  'onTermination()': (multi) => multi.onTermination().invoke(() => {}),
  'onRequest()': (multi) => multi.onRequest().invoke(() => {}),
  'ifNoItem()': (multi) => multi.ifNoItem().after('1h').fail(),
  'withContext()': (multi) => multi.withContext((same) => same),
  'resource()': (multi) => from.resource(Object, () => multi).withFinalizer(() => {}),
  'onCancellation()': (multi) => multi.onCancellation().invoke(() => {}),
  'onFailure().invoke()': (multi) => multi.onFailure().invoke(() => {}),
  'retry().atMost()': (multi) => multi.onFailure().retry().atMost(0),
  'retry().when()': (multi) =>
    multi
      .onFailure(SyntaxError)
      .retry()
      .when((failures) => failures),
  'deferred()': (multi) => from.deferred(() => multi),
  'uni.transformToMulti()': (multi) =>
    uniOf(1)
      .onItem()
      .transformToMulti(() => multi),
  'concat().streams()': (multi) => Multi.concat().streams(multi, []),
  'merge().streams()': (multi) => Multi.merge().streams(multi, []),
};

const chain = (source: Multi<unknown>, operator: Operator, length: number) => upTo(length).reduce(operator, source);
const tooLong = failed(expect.objectContaining({ name: 'RangeError', message: expect.stringContaining('too long') }));

describe.each(Object.entries(OPERATORS))('a chain of %s', (_, operator) => {
  it('may be 1,000 long, whatever the source and the demand', async () => {
    for (const source of [from.items(1, 2, 3), from.items(1, 2, 3).call(async () => {})]) {
      const multi = chain(source, operator, 1_000);
      const recorders = [record(multi), recordOneByOne(multi), record(multi, 0).request(1).request(1).request(2)];
      await settle();
      for (const { signals } of recorders) expect(signals).toEqual([1, 2, 3, COMPLETED]);
    }
  });

  it('carries a cancel and a failure through 1,000 links', async () => {
    const source = new Probe();
    const multi = chain(source.multi, operator, 1_000);
    record(multi).cancel();
    expect(source.cancellations).toBe(1);
    const recorder = record(multi);
    source.fail(boom);
    expect([recorder.signals, jest.getTimerCount()]).toEqual([[failed(boom)], 0]);
  });

  it('fails with an error that says so when it is far longer', () => {
    expect(record(chain(from.item(1), operator, 50_000)).signals).toEqual([tooLong]);
    expect(jest.getTimerCount()).toBe(0);
  });
});

// These take time, drop items under bounded demand, or are made of two links, and so do not suit the table above.
it.each<[string, number, Operator]>([
  [
    'switchToLatest()',
    1_000,
    (multi) =>
      multi
        .onItem()
        .transformToMulti((item) => from.item(() => item))
        .switchToLatest(),
  ],
  ['ignoreWhileBusy()', 1_000, (multi) => multi.onItem().transformToUni(uniOf).ignoreWhileBusy()],
  ['debounced()', 1_000, (multi) => multi.select().debounced(1)],
  ['sampled()', 1_000, (multi) => multi.select().sampled(1)],
  ['emitOn()', 1_000, (multi) => multi.emitOn(Schedulers.timer)],
  ['runSubscriptionOn()', 1_000, (multi) => multi.runSubscriptionOn(Schedulers.timer)],
  ['log()', 1_000, (multi) => multi.log()],
  ['select().when()', 850, (multi) => multi.select().when(() => Uni.createFrom().item(true))],
  ['mergeByKey()', 850, (multi) => multi.onItem().transformToUni(uniOf).mergeByKey(String)],
])('a chain of %s may be %d long', (_, length, operator) => {
  Infrastructure.setOperatorLogger(() => {});
  const recorder = record(chain(from.item(1), operator, length));
  jest.runAllTimers();
  expect(recorder.signals).toEqual([1, COMPLETED]);
});

it('may turn into a Uni and back 10,000 times', () => {
  const source = new Probe();
  const recorder = record(chain(source.multi, (multi) => multi.toUni().toMulti(), 10_000));
  source.emit(1);
  expect(recorder.signals).toEqual([1, COMPLETED]);
});

it('says that it is too long even if its own operators handle failures', () => {
  const multi = chain(from.item(1), (multi) => multi.onFailure().recoverWithCompletion(), 30_000);
  expect(record(multi).signals).toEqual([tooLong]);
});
