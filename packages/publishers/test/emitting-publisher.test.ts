import { BackPressureFailure, EmittingPublisher, IllegalStateException } from 'mutiny-ts';
import { verifyPublisher } from 'mutiny-ts/testing';
import { behavesAsHotPublisher, boom, explode, LIMIT, watch } from './publisher-contract.js';

const create = () => EmittingPublisher.create<number>();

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

function counting(length: number): EmittingPublisher<number> {
  const publisher = create();
  let next = 0;
  publisher.onRequest(() => {
    while (next < length && publisher.hasRequests()) publisher.emit(next++);
    if (next === length) publisher.complete();
  });
  if (length === 0) publisher.complete();
  return publisher;
}

it('keeps the Reactive Streams rules', () => verifyPublisher(counting, { failing, strict: true }));

it('sends only what was requested', () => {
  const publisher = create();
  expect(publisher.emit(0)).toBe(false);
  const subscriber = watch(publisher, 1);
  expect([publisher.emit(1), publisher.emit(2), publisher.isUnbounded()]).toEqual([true, false, false]);
  subscriber.assertItems(1).request(Infinity);
  expect(publisher.isUnbounded()).toBe(true);
});

it('throws at an item after completion, and refuses one after a failure', () => {
  expect(() => counting(0).emit(1)).toThrow(IllegalStateException);
  const failed = failing();
  expect([failed.emit(1), failed.isFailed(), failed.failCause(), create().failCause()]).toEqual([
    false,
    true,
    boom,
    null,
  ]);
});

it('runs each clean-up once, also one added after the cancel', () => {
  const [publisher, cleanUp] = [create(), jest.fn()];
  publisher.onCancel(cleanUp);
  watch(publisher, 1).cancel();
  publisher.onCancel(cleanUp);
  expect([cleanUp.mock.calls.length, publisher.isCancelled(), publisher.emit(1)]).toEqual([2, true, false]);
});

it('tells of the requests made during its callback as one', () => {
  const [publisher, told] = [create(), jest.fn()];
  let next = 0;
  publisher.onRequest(told);
  publisher.onRequest(() => {
    while (next < 1000) publisher.emit(next++);
  });
  watch(publisher, 1, (_, subscription) => subscription.request(1));
  expect(told.mock.calls).toEqual([
    [1, 1],
    [1000, 1],
  ]);
});

it('fails when the request callback throws', () => {
  const publisher = create();
  publisher.onRequest(explode);
  watch(publisher, 1).assertFailedWith(Error, 'boom');
});

it('limits the items that a handler emits', () => {
  const publisher = create();
  const subscriber = watch(publisher, Infinity, (n) => {
    if (n === 0) for (let i = 0; i <= LIMIT; i++) publisher.emit(1);
  });
  publisher.emit(0);
  subscriber.assertFailedWith(BackPressureFailure, 'EmittingPublisher');
});

it.each(['onCancel', 'onRequest'] as const)('refuses a callback of %s that is no function', (method) => {
  expect(() => create()[method](1 as never)).toThrow(TypeError);
});
