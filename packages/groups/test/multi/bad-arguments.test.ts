import { Gatherers, Multi, Schedulers, Uni } from 'mutiny-ts';
import { useFakeHost } from '../support/host.js';
import { record } from '../support/multi-recorder.js';
import { boom, composite } from '../support/values.js';

const host = useFakeHost();

// Typed as any, since the compiler would refuse most of these calls.
const statics: any = Multi;
const from: any = Multi.createFrom();
const multi = from.items(1, 2);
const uni: any = Uni.createFrom().item(1);
const failing = from.failure(boom);
const retry = multi.onFailure().retry();
const flatten = multi.onItem().transformToMulti(() => []);
const noop = () => {};
const repeating = statics.createBy().repeating();
const resource = from.resource(noop, noop);
const timeout = multi.ifNoItem().after(1);
const gathering = multi.onItem().gather().into(noop);
let emitter: any;
record(from.emitter((given: unknown) => (emitter = given)));

/** A value, how a message shows it, and the class of the error. */
type Bad = [value: unknown, shown: string, type: ErrorConstructor];

const WRONG_TYPE: Bad[] = [
  [null, 'null', TypeError],
  [{ a: 1 }, '{"a":1}', TypeError],
];
const MISSING: Bad = [undefined, 'undefined', TypeError];
const TEXT: Bad = ['abc', "'abc'", TypeError];
const numbers = (...values: number[]) => values.map((value): Bad => [value, String(value), RangeError]);

const OPTIONAL_FUNCTION = [...WRONG_TYPE, TEXT];
const FUNCTION = [...OPTIONAL_FUNCTION, MISSING];
const STREAM: Bad[] = [...FUNCTION, [7, '7', TypeError]];
const INTEGER = [...WRONG_TYPE, TEXT, ...numbers(1.5, NaN)];
const COUNT = [...INTEGER, ...numbers(-1)];
const POSITIVE = [...COUNT, ...numbers(0)];
const DURATION: Bad[] = [...WRONG_TYPE, ...numbers(-1, NaN), ['5 sec', "'5 sec'", RangeError]];
const OPTIONS: Bad[] = [
  TEXT,
  [new AbortController().signal, 'an AbortSignal', TypeError],
  [{ signal: 7 }, '7', TypeError],
  [{ context: {} }, '{}', TypeError],
];

/** An object, the names of its methods, what they refuse, and the good arguments that come first. */
const METHODS: [string, any, string, Bad[], ...unknown[]][] = [
  ['Multi', statics, 'createFrom createBy concat merge', [TEXT]],
  ['createBy()', statics.createBy(), 'concatenating merging', [TEXT]],
  ['createFrom()', from, 'iterable uni promise publisher', STREAM],
  ['createFrom()', from, 'emitter deferred context', FUNCTION],
  ['createFrom()', from, 'emitter', POSITIVE, noop],
  ['createFrom()', from, 'range', [...INTEGER, MISSING, ...numbers(Infinity)]],
  ['createFrom()', from, 'range', [...COUNT, MISSING], 0],
  ['emitter', emitter, 'onRequest onCancellation onTermination', FUNCTION],
  ['concat()', statics.concat(), 'streams', STREAM, multi],
  ['merge()', statics.merge(), 'streams', STREAM],
  ['merge()', statics.merge(), 'withConcurrency withRequests', [...POSITIVE, MISSING]],
  ['multi', multi, 'map filter flatMap concatMap invoke call plug stage forEach onFailure subscribe', FUNCTION],
  ['multi', multi, 'forEach', OPTIONS, noop],
  ['onItem()', multi.onItem(), 'transform invoke call transformToIterable', FUNCTION],
  ['onItem()', multi.onItem(), 'transformToUni transformToUniAndMerge transformToUniAndConcatenate', FUNCTION],
  ['onItem()', multi.onItem(), 'transformToMulti transformToMultiAndMerge transformToMultiAndConcatenate', FUNCTION],
  ['transformToMulti()', flatten, 'merge withRequests', POSITIVE],
  ['onFailure()', multi.onFailure(), 'invoke call transform', FUNCTION],
  ['onFailure()', multi.onFailure(), 'recoverWithMulti retry', STREAM],
  ['retry()', retry, 'whilst until when onRetry withExecutor', FUNCTION],
  ['retry()', retry, 'atMost', [...COUNT, MISSING]],
  ['retry()', retry, 'withBackOff expireIn', [...DURATION, MISSING]],
  ['retry()', retry, 'withBackOff', [...DURATION, ...numbers(5)], 10],
  ['retry()', retry, 'withJitter', [...FUNCTION, ...numbers(2, -1, NaN)]],
  ['retry()', retry, 'expireAt', [...FUNCTION, ...numbers(-1, NaN)]],
  ['onCancellation()', multi.onCancellation(), 'invoke call', FUNCTION],
  ['select()', multi.select(), 'first', [...DURATION, ...numbers(1.5)]],
  ['select()', multi.select(), 'where', FUNCTION],
  ['select()', multi.select(), 'where', COUNT, noop],
  ['collect()', multi.collect(), 'reduce', FUNCTION],
  ['collect()', multi.collect(), 'reduce', FUNCTION, 0],
  ['subscribe()', multi.subscribe(), 'with withSubscriber', FUNCTION],
  ['subscribe()', multi.subscribe(), 'with', OPTIONAL_FUNCTION, noop],
  ['subscribe()', multi.subscribe(), 'with', OPTIONAL_FUNCTION, noop, noop],
  ['subscribe()', multi.subscribe(), 'using', OPTIONS],
  ['createBy()', statics.createBy(), 'repeating', [TEXT]],
  ['createFrom()', from, 'ticks', [TEXT]],
  ['createFrom()', from, 'resource resourceFromUni converter', FUNCTION],
  ['createFrom()', from, 'resource resourceFromUni generator', FUNCTION, noop],
  ['ticks()', from.ticks(), 'every', [...DURATION, MISSING, ...numbers(0)]],
  ['ticks()', from.ticks(), 'startingAfter', [...DURATION, MISSING]],
  ['ticks()', from.ticks(), 'onExecutor', FUNCTION],
  ['resource()', resource, 'withFinalizer', FUNCTION],
  ['resource()', resource, 'withFinalizer', FUNCTION, noop],
  ['resource()', resource, 'withFinalizer', FUNCTION, noop, noop],
  ['repeating()', repeating, 'uni supplier pages', FUNCTION],
  ['repeating()', repeating, 'uni supplier', FUNCTION, noop],
  ['multi', multi, 'emitOn runSubscriptionOn withContext', FUNCTION],
  ['multi', multi, 'emitOn', POSITIVE, Schedulers.timer],
  ['multi', multi, 'log', [...WRONG_TYPE, ['', "''", TypeError]]],
  ['convert()', multi.convert(), 'with', FUNCTION],
  ['onItem()', multi.onItem(), 'transformToOptional scan gather castTo', FUNCTION],
  ['onItem()', multi.onItem(), 'scan', FUNCTION, 0],
  ['gather()', multi.onItem().gather(), 'into', FUNCTION],
  ['gather()', gathering, 'accumulate', FUNCTION],
  ['gather()', gathering.accumulate(noop), 'extract', FUNCTION],
  ['gather()', gathering.accumulate(noop).extract(noop), 'finalize', FUNCTION],
  ['Gatherers', Gatherers, 'of scan fold', FUNCTION, noop],
  ['Gatherers', Gatherers, 'window slidingWindow', [...POSITIVE, MISSING]],
  ['transformToMulti()', flatten, 'mergeOrdered', POSITIVE],
  ['transformToMulti()', flatten, 'mergeByKey', FUNCTION],
  ['transformToMulti()', flatten, 'mergeByKey', POSITIVE, noop],
  ['select()', multi.select(), 'last', COUNT],
  ['select()', multi.select(), 'when', FUNCTION],
  ['select()', multi.select(), 'until', STREAM],
  ['select()', multi.select(), 'distinct', OPTIONAL_FUNCTION],
  ['select()', multi.select(), 'distinct', POSITIVE, noop],
  ['select()', multi.select(), 'debounced throttled sampled', [...DURATION, MISSING]],
  ['select()', multi.select(), 'sampled', numbers(0)],
  ['skip()', multi.skip(), 'first', [...DURATION, ...numbers(1.5)]],
  ['skip()', multi.skip(), 'last', COUNT],
  ['skip()', multi.skip(), 'where when', FUNCTION],
  ['skip()', multi.skip(), 'repetitions', OPTIONAL_FUNCTION],
  ['skip()', multi.skip(), 'until', STREAM],
  ['collect()', multi.collect(), 'asMap asMultiMap in with where when', FUNCTION],
  ['collect()', multi.collect(), 'asMap asMultiMap in', OPTIONAL_FUNCTION, noop],
  ['collect()', multi.collect(), 'asMap', OPTIONAL_FUNCTION, noop, noop],
  ['onCompletion()', multi.onCompletion(), 'invoke call switchToEmitter', FUNCTION],
  ['onCompletion()', multi.onCompletion(), 'switchTo fail', STREAM],
  ['onSubscription()', multi.onSubscription(), 'invoke call', FUNCTION],
  ['onTermination()', multi.onTermination(), 'invoke call', FUNCTION],
  ['onRequest()', multi.onRequest(), 'invoke call', FUNCTION],
  ['ifNoItem()', multi.ifNoItem(), 'after', [...DURATION, MISSING]],
  ['ifNoItem().after()', timeout, 'on fail recoverWithMulti', STREAM],
  ['uni.repeat()', uni.repeat(), 'until whilst', FUNCTION],
  ['uni.repeat()', uni.repeat(), 'atMost', [...COUNT, MISSING]],
  ['uni.repeat()', uni.repeat(), 'withDelay', [...DURATION, MISSING]],
  ['uni.onItem()', uni.onItem(), 'transformToMulti', FUNCTION],
  ['uni.ifNotNull()', uni.onItem().ifNotNull(), 'transformToMulti', FUNCTION],
];

describe('while the chain is built,', () => {
  for (const [owner, group, methods, bad, ...before] of METHODS) {
    for (const method of methods.split(' ')) {
      it(`${owner}.${method}() refuses a bad argument ${before.length + 1}, and names itself and the value`, () => {
        for (const [value, shown, type] of bad) {
          const call = () => group[method](...before, value);
          expect(call).toThrow(type);
          expect(call).toThrow(`${method}(`);
          expect(call).toThrow(`got ${shown}`);
        }
      });
    }
  }

  it.each([
    ['item', from],
    ['optional', from],
    ['failure', from],
    ['failWith', multi.onItem()],
    ['failWith', multi.onCompletion()],
    ['failWith', timeout],
    ['recoverWithItem', multi.onFailure()],
  ])('%s() takes undefined, but refuses to be given nothing', (method, group) => {
    expect(group[method](undefined)).toBeInstanceOf(Multi);
    expect(() => group[method]()).toThrow(new RegExp(`${method}\\(.*got undefined`));
  });

  it.each<[string, () => unknown, RegExp]>([
    ['when() refuses a back-off', () => retry.withBackOff(10).when(noop), /when\(.*withBackOff/],
    ['expireIn() needs a back-off', () => retry.expireIn('1s'), /expireIn\(.*needs a back-off/],
    ['plug() needs a stream from its operator', () => multi.plug(() => 7), /plug\(.*got 7/],
    ['streams() takes a lone array as its streams', () => statics.concat().streams([7]), /streams\(.*got 7/],
  ])('%s', (_, call, message) => {
    expect(call).toThrow(message);
  });
});

describe('a callback that returns the wrong kind of thing', () => {
  it.each<[string, any, string]>([
    ['deferred', from, 'use item()'],
    ['context', from, ''],
    ['uni', from, 'use item()'],
    ['promise', from, 'use item()'],
    ['iterable', from, ''],
    ['flatMap', multi, 'use map()'],
    ['concatMap', multi, 'use map()'],
    ['call', multi, 'use invoke()'],
    ['call', multi.onItem(), 'use invoke()'],
    ['transformToIterable', multi.onItem(), ''],
    ['transformToUniAndMerge', multi.onItem(), 'use transform()'],
    ['transformToUniAndConcatenate', multi.onItem(), 'use transform()'],
    ['transformToMultiAndMerge', multi.onItem(), 'use transform()'],
    ['transformToMultiAndConcatenate', multi.onItem(), 'use transform()'],
    ['transformToMulti', uni.onItem(), 'use transform()'],
    ['when', retry, ''],
    ['when', multi.select(), ''],
    ['when', multi.skip(), ''],
    ['withContext', multi, ''],
    ['switchTo', multi.onCompletion(), ''],
    ['call', multi.onCompletion(), 'use invoke()'],
    ['call', multi.onSubscription(), 'use invoke()'],
    ['call', multi.onTermination(), 'use invoke()'],
    ['call', multi.onRequest(), 'use invoke()'],
  ])('fails the stream of %s() with a TypeError that names the method and the value (%#)', (method, group, hint) => {
    for (const [value, shown] of STREAM) {
      const { failure } = record(group[method](() => value));
      expect(failure).toBeInstanceOf(TypeError);
      for (const part of [`${method}(`, `got ${shown}`, hint]) expect((failure as Error).message).toContain(part);
    }
  });

  it.each(['call', 'recoverWithMulti'])('adds a TypeError to the failure in onFailure().%s()', (method) => {
    const message = expect.stringMatching(new RegExp(`${method}\\(.*got 7`));
    expect(record(failing.onFailure()[method](() => 7)).failure).toEqual(
      composite(boom, expect.objectContaining({ name: 'TypeError', message })),
    );
  });

  it('is pointed to transformToMulti() if it gives a Multi where a Uni is wanted', () => {
    expect(
      (
        record(
          multi
            .onItem()
            .transformToUni(() => multi)
            .merge(),
        ).failure as Error
      ).message,
    ).toMatch(/transformToUni\(.*use transformToMulti\(\)/);
  });

  it('is a failed clean-up in onCancellation().call()', () => {
    record(
      from
        .nothing()
        .onCancellation()
        .call(() => 7),
    ).cancel();
    expect(host.dropped).toEqual([[expect.any(TypeError), 'clean-up']]);
  });
});
