import { BackPressureFailure, BroadcastProcessor, Multi } from 'mutiny-ts';
import type { Subscriber } from 'mutiny-ts';
import { spyOn, verifyPublisher } from 'mutiny-ts/testing';
import { behavesAsHotPublisher, boom, LIMIT, watch } from './publisher-contract.js';

const create = () => BroadcastProcessor.create<number>();

behavesAsHotPublisher({
  create,
  emit: (publisher, item) => publisher.onItem(item),
  complete: (publisher) => publisher.onCompletion(),
  fail: (publisher, failure) => publisher.onFailure(failure),
  subscribers: 'many',
});

const failing = () => {
  const publisher = create();
  publisher.onFailure(boom);
  return publisher;
};

it('keeps the Reactive Streams rules for a hot publisher', () =>
  verifyPublisher(
    (length) => {
      const processor = create();
      return {
        subscribe(subscriber: Subscriber<number>) {
          processor.subscribe(subscriber);
          Multi.createFrom().range(0, length).subscribe().withSubscriber(processor);
        },
      };
    },
    { failing, hot: true, strict: true },
  ));

it('sends an item to those who are subscribed, and fails one who has not requested it', () => {
  const processor = create();
  processor.onItem(0);
  const [slow, fast, gone] = [watch(processor, 1), watch(processor, 2), watch(processor, 2)];
  processor.onItem(1);
  gone.cancel();
  processor.onItem(2);
  slow.assertItems(1).assertFailedWith(BackPressureFailure, 'onOverflow()');
  fast.assertItems(1, 2).assertNotTerminated();
  gone.assertItems(1);
});

it('shows every subscriber one order when a handler emits', () => {
  const processor = create();
  const subscribers = [watch(processor, 2, (n) => n === 1 && processor.onItem(2)), watch(processor, 2)];
  processor.onItem(1);
  for (const subscriber of subscribers) subscriber.assertItems(1, 2);
});

it('fails and stops its source when a handler emits too many items', () => {
  const [processor, source] = [create(), spyOn(Multi.createFrom().nothing<number>())];
  source.subscribe().withSubscriber(processor);
  const subscriber = watch(processor, 1, () => {
    for (let i = 0; i <= LIMIT; i++) processor.onItem(1);
  });
  processor.onItem(0);
  subscriber.assertFailedWith(BackPressureFailure, 'handler');
  expect(source.activeCount()).toBe(0);
});
