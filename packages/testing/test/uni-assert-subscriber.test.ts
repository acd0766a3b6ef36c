import { Context, Uni } from 'mutiny-ts';
import { spyOn, UniAssertSubscriber } from 'mutiny-ts/testing';

const from = Uni.createFrom();
const run = <T>(uni: Uni<T>) => uni.subscribe().withSubscriber(UniAssertSubscriber.create<T>());
const later = from.promise(async () => 1);
const rejected = from.promise(() => Promise.reject(new RangeError('too far')));

it('waits for the item', async () => {
  const subscriber = run(later.and(later)).assertNotTerminated();
  (await subscriber.awaitItem()).assertItem([1, 1]).assertCompleted();
  expect([subscriber.getItem(), subscriber.getFailure()]).toEqual([[1, 1], null]);
});

it('waits for the failure', async () => {
  const subscriber = (await run(rejected).awaitFailure()).assertFailedWith(RangeError, 'far');
  expect([subscriber.getItem(), subscriber.getFailure()]).toEqual([null, new RangeError('too far')]);
});

it('cancels, also before it is subscribed', () => {
  const source = spyOn(from.nothing());
  run(source).cancel();
  source.subscribe().withSubscriber(UniAssertSubscriber.create().cancel());
  expect([source.cancellationCount(), source.activeCount()]).toEqual([1, 0]);
});

it('gives the subscription its context', () => {
  const user = from.context((context) => from.item(context.get('user')));
  user
    .subscribe()
    .withSubscriber(UniAssertSubscriber.create(Context.of('user', 7)))
    .assertItem(7);
});

it.each<[string, () => unknown]>([
  [
    'Expected the item 2, but the item was 1.\nSignals:\n  onSubscribe()\n  onItem(1)',
    () => run(from.item(1)).assertItem(2),
  ],
  ['Expected the item undefined, but it is still running', () => run(from.nothing<undefined>()).assertItem(undefined)],
  ['Expected no result yet, but the item was null', () => run(from.nullItem()).assertNotTerminated()],
  ['Expected an item, but it failed with RangeError: too far', () => run(rejected).awaitItem(Infinity)],
  ['Expected a failure, but the item was 1', () => run(later).awaitFailure(Infinity)],
  ['Expected an item within 1 ms', () => run(from.nothing()).awaitItem(1)],
])('says %j', async (message, assertion) => {
  await expect(async () => assertion()).rejects.toThrow(message);
});

it('notices a second result', () => {
  const subscriber = run(from.item(1));
  subscriber.onItem(2);
  expect(() => subscriber.assertItem(1)).toThrow('onItem came after the item');
});

test('it lists its signals in order, and asserts on the subscription and the end', async () => {
  const failure = new Error('down');
  const subscriber = UniAssertSubscriber.create().assertNotSubscribed();
  expect(() => subscriber.assertFailed()).toThrow('Expected a failure');
  Uni.createFrom().failure(failure).subscribe().withSubscriber(subscriber);
  (await subscriber.awaitSubscription()).assertSubscribed().assertTerminated().assertFailed().cancel();
  expect(subscriber.getSignals()).toEqual([
    { type: 'subscription' },
    { type: 'failure', failure },
    { type: 'cancellation' },
  ]);
});
