import { Context, Multi, Tuple2, Uni } from 'mutiny-ts';
import { AssertSubscriber } from 'mutiny-ts/testing';
import { handWritten } from './support/hand-written-publisher.js';

const from = Multi.createFrom();
const run = <T>(multi: Multi<T>, requested = Infinity) =>
  multi.subscribe().withSubscriber(AssertSubscriber.create<T>(requested));
const slowly = (multi: Multi<number>) => multi.call(() => Promise.resolve());
const failing = from.items(1).onCompletion().failWith(new RangeError('too far'));
const IDLE = { request() {}, cancel() {} };

afterEach(() => jest.useRealTimers());

it('chains requests and assertions', () => {
  run(from.range(0, 4), 0)
    .assertHasNotReceivedAnyItem()
    .request(2)
    .assertItems(0, 1)
    .assertNotTerminated()
    .request(2)
    .assertItems(0, 1, 2, 3)
    .assertCompleted();
});

it('keeps a request or a cancel until it is subscribed', () => {
  from.range(0, 9).subscribe().withSubscriber(AssertSubscriber.create(1).request(1)).assertItems(0, 1);
  from.range(0, 9).subscribe().withSubscriber(AssertSubscriber.create(1).cancel()).assertItems();
});

it('passes an invalid request on', () => {
  run(from.range(0, 4), 0).request(0).assertFailedWith(RangeError, 'rule 3.9');
});

it('gives the subscription its context, in either position', () => {
  const context = Context.of('user', 7);
  const users = from.context((given) => [given.get('user')]);
  users.subscribe().withSubscriber(AssertSubscriber.create(1, context)).assertItems(7);
  users.subscribe().withSubscriber(AssertSubscriber.create(context, 1)).assertItems(7);
});

it('serves a publisher that uses the Reactive Streams names', () => {
  const subscriber = AssertSubscriber.create<number>(5);
  handWritten(2).subscribe(subscriber);
  subscriber.assertItems(0, 1).assertCompleted();
});

it('gives a copy of the items, and the failure or null', () => {
  const subscriber = run(failing);
  subscriber.getItems().pop();
  expect([subscriber.getItems(), subscriber.getFailure()]).toEqual([[1], new RangeError('too far')]);
  expect(run(from.empty()).getFailure()).toBeNull();
});

it('shows what was expected and every signal', () => {
  expect(() => run(from.items('a', 'b', 'c'), 2).assertItems('a', 'x')).toThrow(
    "Expected the items ['a', 'x'], but the one at index 1 was 'b', not 'x'. " +
      'No demand is open: for more items, call request(n).\n' +
      "Signals:\n  onSubscribe()\n  -> request(2)\n  onItem('a')\n  onItem('b')",
  );
});

it.each<[string, () => unknown]>([
  ['Expected the items [1], but got 2 items', () => run(from.items(1, 2)).assertItems(1)],
  ['Expected the items [1, undefined], but got 1 item', () => run(from.items<unknown>(1)).assertItems(1, undefined)],
  ['Expected completion, but it failed with RangeError: too far', () => run(failing).assertCompleted()],
  ['Expected completion, but there is no subscription', () => AssertSubscriber.create().assertCompleted()],
  ['Expected no end yet, but it completed after 0 items', () => run(from.empty()).assertNotTerminated()],
  ['Expected a failure of type TypeError, but it failed', () => run(failing).assertFailedWith(TypeError)],
  ["whose message contains 'near', but it failed", () => run(failing).assertFailedWith(Error, 'near')],
  ['of type Object, but it is still running', () => run(from.nothing()).assertFailedWith(Object)],
  ['type must be a function', () => run(failing).assertFailedWith(new Error() as any)],
  ['requested must be a whole number, 0 or more; got -1', () => AssertSubscriber.create(-1)],
])('says: %s', (message, assertion) => {
  expect(assertion).toThrow(message);
});

describe('assertItems', () => {
  class Point {
    constructor(readonly x: number) {}
  }
  const ring = (name: string) => {
    const node: any = { name };
    return Object.assign(node, { next: node });
  };
  const assertSame = (item: unknown, expected: unknown) => () => run(from.items(item)).assertItems(expected);

  it('takes a plain array for a tuple', () => {
    assertSame({ pair: Tuple2.of(1, 'a') }, { pair: [1, 'a'] })();
  });

  it.each<[string, () => unknown, unknown, string]>([
    ['NaN', () => NaN, 0, 'NaN'],
    ['null', () => null, undefined, 'null'],
    ['an array', () => [1, [2]], [1, [3]], '[1, [2]]'],
    ['an object', () => ({ a: undefined }), { b: undefined }, '{ a: undefined }'],
    ['an instance', () => new Point(1), { x: 1 }, 'Point { x: 1 }'],
    ['a Map', () => new Map([[{ id: 1 }, 'a']]), new Map([[{ id: 1 }, 'b']]), "Map [[{ id: 1 }, 'a']]"],
    ['a Set', () => new Set([[1], [1]]), new Set([[1], [2]]), 'Set [[1], [1]]'],
    ['a Date', () => new Date(0), new Date(1), 'Date(1970-01-01T00:00:00.000Z)'],
    ['an Error', () => new Error('a', { cause: 1 }), new Error('a', { cause: 2 }), 'Error: a { cause: 1 }'],
    ['an Error of a class', () => new TypeError('a'), new Error('a'), 'TypeError: a'],
    ['a RegExp', () => /a/g, /a/, '/a/g'],
    ['a URL', () => new URL('file:///a'), new URL('file:///b'), 'file:///a'],
    ['bytes', () => Uint8Array.of(1, 2), Uint8Array.of(1, 3), 'Uint8Array [1, 2]'],
    ['a buffer', () => Uint8Array.of(1).buffer, Uint8Array.of(2).buffer, 'ArrayBuffer [1]'],
    ['a cycle', () => ring('a'), ring('b'), "{ name: 'a', next: (circular) }"],
  ])('compares and shows %s', (_name, make, different, shown) => {
    assertSame(make(), make())();
    expect(assertSame(make(), different)).toThrow(`onItem(${shown})`);
  });

  it('ignores the order of a Set, and tells two promises apart', () => {
    assertSame(new Set([1, 2]), new Set([2, 1]))();
    expect(assertSame(Promise.resolve(1), Promise.resolve(1))).toThrow();
  });
});

describe('waiting', () => {
  it('resolves with the subscriber', async () => {
    const subscriber = run(slowly(from.range(0, 3)), 2);
    (await subscriber.awaitItems(2)).assertItems(0, 1).request(1);
    expect(await subscriber.awaitCompletion()).toBe(subscriber);
    (await run(slowly(failing)).awaitFailure()).assertFailedWith(RangeError);
  });

  it.each<[string, () => Promise<unknown>]>([
    ['Expected 2 items, but it failed with RangeError', () => run(slowly(failing)).awaitItems(2, Infinity)],
    ['Expected 1 item, but got 2 already', () => run(from.items(1, 2)).awaitItems(1, Infinity)],
    [
      'onItem(1)\n  onFailure(RangeError: too far)',
      () => run(slowly(from.items(1)).onCompletion().failWith(new RangeError('too far'))).awaitCompletion(Infinity),
    ],
    ['Expected a failure, but it completed', () => run(slowly(from.items(1))).awaitFailure(Infinity)],
    ['Expected completion, but it was cancelled', () => run(from.nothing()).cancel().awaitCompletion(Infinity)],
  ])('rejects at once: %j', async (message, wait) => {
    await expect(wait()).rejects.toThrow(message);
  });

  it('times out on the real clock, also under fake timers', async () => {
    jest.useFakeTimers();
    const late = Uni.createFrom().item(1).onItem().delayIt().by(1).toMulti();
    const error = await run(late)
      .awaitItems(1, '2ms')
      .catch((thrown) => thrown);
    expect(error.message).toContain('Expected 1 item within 2 ms, but it is still running after 0 items');
    expect(error.stack).toContain(error.message);
    expect(error.stack).toContain('assert-subscriber.test.ts');
  });
});

it.each<[string, (subscriber: AssertSubscriber<number>) => unknown]>([
  ['item 2 was not requested (Reactive Streams rule 1.1)', (s) => [s.onSubscribe(IDLE), s.onItem(1), s.onItem(2)]],
  ['onItem came after the completion', (s) => [s.onSubscribe(IDLE), s.onCompletion(), s.onItem(1)]],
  ['onCompletion came before onSubscribe', (s) => s.onCompletion()],
  ['onSubscribe came twice', (s) => [s.onSubscribe(IDLE), s.onSubscribe(IDLE)]],
])('fails every assertion once %s', async (breach, misbehave) => {
  const subscriber = AssertSubscriber.create<number>(1);
  misbehave(subscriber);
  expect(() => subscriber.assertItems(...subscriber.getItems())).toThrow(breach);
  await expect(subscriber.awaitCompletion(Infinity)).rejects.toThrow(breach);
});

test('it follows a stream from its subscription to its end, requesting the next items', async () => {
  const subscriber = AssertSubscriber.create<number>().assertNotSubscribed();
  expect(() => subscriber.assertSubscribed()).toThrow('Expected a subscription');
  expect(() => subscriber.assertLastItem(0)).toThrow('got no item');
  const subscribed = subscriber.awaitSubscription();
  Multi.createFrom().range(0, 5).subscribe().withSubscriber(subscriber);
  (await subscribed).assertSubscribed();
  expect(() => subscriber.assertNotSubscribed()).toThrow('Expected no subscription');
  (await subscriber.awaitNextItem()).assertLastItem(0);
  (await subscriber.awaitNextItems(2, '1s')).assertLastItem(2);
  expect(() => subscriber.assertTerminated()).toThrow('Expected an end');
  (await subscriber.awaitNextItems(1, 9)).assertTerminated();
  expect([subscriber.getLastItem(), subscriber.hasCompleted(), subscriber.isCancelled()]).toEqual([4, true, false]);
  await expect(subscriber.awaitNextItem()).rejects.toThrow('Expected 1 item more');
});
