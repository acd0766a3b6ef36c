import { BackPressureFailure, Multi, UnicastProcessor } from 'mutiny-ts';
import { spyOn, verifyPublisher } from 'mutiny-ts/testing';
import { BAD_SIZES, behavesAsHotPublisher, boom, watch } from './publisher-contract.js';

const create = () => UnicastProcessor.create<number>();

behavesAsHotPublisher({
  create,
  emit: (publisher, item) => publisher.onItem(item),
  complete: (publisher) => publisher.onCompletion(),
  fail: (publisher, failure) => publisher.onFailure(failure),
  subscribers: 'one',
});

const failing = () => {
  const publisher = create();
  publisher.onFailure(boom);
  return publisher;
};

it('keeps the Reactive Streams rules', () =>
  verifyPublisher((length) => Multi.createFrom().range(0, length).subscribe().withSubscriber(create()), {
    failing,
    strict: true,
  }));

it('delivers its buffer before a failure', () => {
  const processor = create();
  processor.onNext(1);
  processor.onError(boom);
  watch(processor).assertNotTerminated().request(1).assertItems(1).assertFailedWith(Error, 'boom');
});

it('cancels the streams that feed it, also one that comes after the cancel', () => {
  const [processor, source] = [create(), spyOn(Multi.createFrom().nothing<number>())];
  source.subscribe().withSubscriber(processor);
  watch(processor).cancel();
  source.subscribe().withSubscriber(processor);
  expect(source.activeCount()).toBe(0);
});

it('fails and stops its source when the buffer is full', () => {
  const source = spyOn(Multi.createFrom().range(0, 100));
  const processor = source.subscribe().withSubscriber(UnicastProcessor.create<number>({ bufferSize: 2 }));
  watch(processor).assertFailedWith(BackPressureFailure, 'bufferSize');
  expect(source.cancellationCount()).toBe(1);
});

it.each(BAD_SIZES)('refuses a buffer size of %p', (bufferSize) => {
  expect(() => UnicastProcessor.create({ bufferSize })).toThrow('bufferSize');
});

it('has a subscriber from its subscription until its cancel', () => {
  const processor = create();
  expect(processor.hasSubscriber()).toBe(false);
  const handle = processor
    .toMulti()
    .subscribe()
    .with(() => {});
  expect(processor.hasSubscriber()).toBe(true);
  handle.cancel();
  expect(processor.hasSubscriber()).toBe(false);
});

it('has no subscriber once that has cancelled, also after the end', () => {
  const processor = UnicastProcessor.create<number>();
  processor.onItem(1);
  processor.onCompletion();
  processor.subscribe({
    onSubscribe: (subscription) => subscription.cancel(),
    onItem() {},
    onFailure() {},
    onCompletion() {},
  });
  expect(processor.hasSubscriber()).toBe(false);
});
