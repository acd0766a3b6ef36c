import { BackPressureFailure, BufferedEmittingPublisher, IllegalStateException } from 'mutiny-ts';
import { verifyPublisher } from 'mutiny-ts/testing';
import { BAD_SIZES, behavesAsHotPublisher, boom, explode, watch } from './publisher-contract.js';

const create = () => BufferedEmittingPublisher.create<number>();

behavesAsHotPublisher({
  create,
  emit: (publisher, item) => publisher.emit(item),
  complete: (publisher) => publisher.complete(),
  fail: (publisher, failure) => publisher.fail(failure),
  subscribers: 'one',
});

const failing = () => {
  const publisher = create();
  publisher.fail(boom);
  return publisher;
};

function holding(length: number): BufferedEmittingPublisher<number> {
  const publisher = create();
  for (let n = 0; n < length; n++) publisher.emit(n);
  return publisher;
}

function completing(length: number): BufferedEmittingPublisher<number> {
  const publisher = holding(length);
  publisher.complete();
  return publisher;
}

it('keeps the Reactive Streams rules', () => verifyPublisher(completing, { failing, strict: true }));

it('completes once the buffer has been requested, and shows each item sent', () => {
  const [publisher, sent] = [completing(2), jest.fn()];
  publisher.onEmit(sent);
  const subscriber = watch(publisher, 1).assertItems(0);
  expect([publisher.bufferSize(), publisher.isCompleted()]).toEqual([1, false]);
  subscriber.request(1).assertItems(0, 1).assertCompleted();
  expect([sent.mock.calls, publisher.isCompleted()]).toEqual([[[0], [1]], true]);
});

it.each(['fail', 'completeNow', 'cancel'] as const)('discards the buffer at %s, and then refuses items', (how) => {
  const publisher = holding(2);
  const subscriber = watch(publisher);
  if (how === 'cancel') subscriber.cancel();
  else publisher[how](boom);
  if (how === 'fail') subscriber.assertFailedWith(Error, 'boom');
  if (how === 'completeNow') subscriber.assertCompleted();
  expect(publisher.bufferSize()).toBe(0);
  expect(() => publisher.emit(2)).toThrow(IllegalStateException);
});

it('hands the cleared items over, oldest first', () => {
  const [publisher, cleared] = [completing(2), jest.fn()];
  publisher.clearBuffer(cleared);
  expect(cleared.mock.calls).toEqual([[0], [1]]);
  watch(publisher).assertCompleted();
});

it('still completes when the consumer of the last cleared item throws', () => {
  const publisher = completing(1);
  expect(() => publisher.clearBuffer(explode)).toThrow(boom);
  watch(publisher).assertCompleted();
});

it.each(['onEmit', 'onRequest'] as const)('fails ahead of the buffer when the callback of %s throws', (method) => {
  const publisher = holding(3);
  publisher[method](explode);
  watch(publisher, 1).assertItems(0).assertFailedWith(Error, 'boom');
});

it('fails at one item more than the buffer holds', () => {
  const publisher = BufferedEmittingPublisher.create<number>({ bufferSize: 2 });
  expect([1, 2, 3].map((n) => publisher.emit(n))).toEqual([1, 2, 0]);
  watch(publisher).assertFailedWith(BackPressureFailure, 'bufferSize');
});

it.each(BAD_SIZES)('refuses a buffer size of %p', (bufferSize) => {
  expect(() => BufferedEmittingPublisher.create({ bufferSize })).toThrow('bufferSize');
});

it.each(['onEmit', 'onRequest', 'clearBuffer'] as const)('refuses a callback of %s that is no function', (method) => {
  expect(() => create()[method](1 as never)).toThrow(TypeError);
});
