import { Multi } from 'mutiny-ts';
import { AssertMulti, spyOn } from 'mutiny-ts/testing';

const from = Multi.createFrom();
const script = AssertMulti.create(from.range(1, 7));
const failing = AssertMulti.create(from.failure(new RangeError('too far')));

test('each step takes the next items, and a script can run twice', async () => {
  const seen: unknown[] = [];
  const all = script
    .expectNext(1)
    .expectNextMatches((i) => i === 2)
    .expectNextCount(1)
    .consumeNext((i) => seen.push(i))
    .consumeNextItems(2, (items) => seen.push(items))
    .expectComplete();
  await all.verify();
  await all.verify();
  expect(seen).toEqual([4, [5, 6], 4, [5, 6]]);
});

test('it requests and cancels as told', async () => {
  const source = spyOn(from.range(0, 9));
  await AssertMulti.create(source).withInitialRequest(0).thenRequest(2).expectNext(0, 1).thenCancel().verify();
  expect([source.requests(), source.cancellationCount()]).toEqual([[2], 1]);
});

test('a failure is checked by class and message, or by a function', async () => {
  await failing.expectFailure().verify();
  await failing.expectFailure(RangeError, 'far').verify();
  await failing.expectFailure((failure) => expect(failure).toBeInstanceOf(RangeError)).verify();
});

test.each([
  ['Step 2, expectNext(3), failed: Expected 3, but got 2', script.expectNext(1).expectNext(3).thenCancel()],
  ['Expected an even one, but got 1', script.expectNextMatches((i) => i % 2 === 0, 'an even one').thenCancel()],
  ['it completed after 6 items', script.expectNextCount(7).expectComplete()],
  ['a failure of type TypeError', failing.expectFailure(TypeError)],
  ['The validator refused', failing.expectFailure(() => false)],
])('it rejects with "%s"', (message, wrong) => expect(wrong.verify()).rejects.toThrow(message));

test('a step that times out cancels the source', async () => {
  const source = spyOn(from.nothing());
  await expect(AssertMulti.create(source).expectComplete().verify(5)).rejects.toThrow('within 5 ms');
  expect(source.activeCount()).toBe(0);
});

test('a script with no last step is refused', () => {
  expect(() => script.expectNext(1).verify()).toThrow('the last step must be');
});
