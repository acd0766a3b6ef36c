import { BackPressureFailure, IllegalStateException, SubmissionPublisher } from 'mutiny-ts';
import type { Subscriber } from 'mutiny-ts';
import { verifyPublisher, VirtualScheduler } from 'mutiny-ts/testing';
import { BAD_SIZES, behavesAsHotPublisher, boom, explode, watch } from './publisher-contract.js';

const create = () => new SubmissionPublisher<number>({ maxBufferCapacity: 2 });

behavesAsHotPublisher({
  create,
  emit: (publisher, item) => publisher.publish(item),
  complete: (publisher) => publisher.close(),
  fail: (publisher, failure) => publisher.closeExceptionally(failure),
  subscribers: 'many',
});

const failing = () => {
  const publisher = create();
  publisher.closeExceptionally(boom);
  return publisher;
};

it('keeps the Reactive Streams rules', () =>
  verifyPublisher(
    (length) => ({
      subscribe(subscriber: Subscriber<number>) {
        const publisher = create();
        publisher.subscribe(subscriber);
        for (let n = 0; n < length; n++) void publisher.submit(n);
        publisher.close();
      },
    }),
    { failing, strict: true },
  ));

it('delivers from its scheduler, and leaves no task after a cancel', () => {
  const scheduler = new VirtualScheduler();
  const publisher = new SubmissionPublisher<number>({ scheduler });
  const subscriber = watch(publisher, 5);
  publisher.publish(1);
  subscriber.assertHasNotReceivedAnyItem();
  expect([publisher.estimateMaximumLag(), publisher.estimateMinimumDemand(), publisher.getMaxBufferCapacity()]).toEqual(
    [1, 4, 256],
  );
  scheduler.advanceBySync(0);
  publisher.publish(2);
  subscriber.assertItems(1).cancel();
  expect([scheduler.pendingTasks(), publisher.estimateMaximumLag()]).toEqual([0, 0]);
});

it('gives up only the subscriber whose buffer is full', async () => {
  const publisher = create();
  const [slow, fast] = [watch(publisher), watch(publisher, 3)];
  expect([publisher.publish(1), publisher.publish(2)]).toEqual([1, 2]);
  await fast.awaitItems(2);
  expect(publisher.publish(3)).toBe(-1);
  (await slow.awaitFailure()).assertFailedWith(BackPressureFailure, 'submit');
  (await fast.awaitItems(3)).assertItems(1, 2, 3);
});

it.each(['request', 'cancel'] as const)('makes submit wait for a %s of the subscriber that is full', async (how) => {
  const scheduler = new VirtualScheduler();
  const publisher = new SubmissionPublisher<number>({ maxBufferCapacity: 1, scheduler });
  const [subscriber, accepted] = [watch(publisher), jest.fn()];
  await publisher.submit(1);
  void publisher.submit(2).then(accepted);
  await scheduler.runAll();
  expect(accepted).not.toHaveBeenCalled();
  subscriber[how](1);
  await scheduler.runAll();
  expect(accepted).toHaveBeenCalledTimes(1);
});

it('lets consume read more items than the buffer holds', async () => {
  const [publisher, seen] = [create(), [] as number[]];
  const done = publisher.consume((n) => seen.push(n));
  for (let n = 0; n < 5; n++) await publisher.submit(n);
  publisher.close();
  await done;
  expect(seen).toEqual([0, 1, 2, 3, 4]);
});

it('rejects consume at a throw or an abort', async () => {
  const publisher = create();
  const done = publisher.consume(explode);
  publisher.publish(1);
  await expect(done).rejects.toBe(boom);
  await expect(publisher.consume(() => {}, { signal: AbortSignal.abort(boom) })).rejects.toBe(boom);
});

it('delivers the buffer before a failure, and then refuses items', async () => {
  const publisher = create();
  const subscriber = watch(publisher, 1);
  publisher.publish(1);
  publisher.closeExceptionally(boom);
  (await subscriber.awaitFailure()).assertItems(1);
  expect(publisher.getClosedException()).toBe(boom);
  expect(() => publisher.publish(2)).toThrow(IllegalStateException);
  await expect(publisher.submit(2)).rejects.toThrow(IllegalStateException);
});

it('fails its subscribers when the scheduler throws', async () => {
  const publisher = new SubmissionPublisher<number>({ scheduler: { now: () => 0, schedule: explode } });
  const subscribers = [watch(publisher, 1), watch(publisher, 1)];
  await publisher.submit(1);
  for (const subscriber of subscribers) subscriber.assertFailedWith(Error, 'boom');
});

it.each(BAD_SIZES)('refuses a capacity of %p', (maxBufferCapacity) => {
  expect(() => new SubmissionPublisher({ maxBufferCapacity })).toThrow('maxBufferCapacity');
});

it.each([{ scheduler: {} }, { capacity: 1 }, 5])('refuses the options %p', (options) => {
  expect(() => new SubmissionPublisher(options as never)).toThrow(TypeError);
});

it('keeps the order of a crowd of waiting submits, and resolves none before its item has room', async () => {
  const publisher = create();
  const subscriber = watch(publisher, 0);
  const items = Array.from({ length: 4_000 }, (_, i) => i);
  const waits = items.map((item) => publisher.submit(item));
  expect(new Set(waits).size).toBeLessThan(1_100);
  let highest = -1;
  waits.forEach((wait, i) => void wait.then(() => (highest = Math.max(highest, i))));
  await subscriber.request(1_500).awaitItems(1_500);
  expect(highest).toBeLessThan(1_502);
  await subscriber.request(Infinity).awaitItems(4_000);
  await Promise.all(waits);
  subscriber.assertItems(...items);
});
