import type { Uni } from 'mutiny-ts';
import { NoSuchElementException } from 'mutiny-ts';
import { itFailsWithWhatIsThrown, itPassesFailureAndCancel, itWaitsForWork } from '../support/uni-contracts.js';
import { useFakeHost } from '../support/host.js';
import { just, observe, oops } from '../support/uni-probes.js';

useFakeHost();

const operators = {
  fail: (uni: Uni<unknown>) => uni.onItem().ifNull().fail(),
  failWith: (uni: Uni<unknown>) => uni.onItem().ifNull().failWith(oops),
  switchTo: (uni: Uni<unknown>) => uni.onItem().ifNull().switchTo(just('fallback')),
  continueWith: (uni: Uni<unknown>) => uni.onItem().ifNull().continueWith('fallback'),
};

it.each([null, undefined])('every method acts on %p', (item) => {
  expect(observe(operators.fail(just(item))).failure).toBeInstanceOf(NoSuchElementException);
  expect(observe(operators.failWith(just(item))).failure).toBe(oops);
  expect(observe(operators.switchTo(just(item))).item).toBe('fallback');
  expect(observe(operators.continueWith(just(item))).item).toBe('fallback');
});

it.each(Object.entries(operators))('%s does not take a falsy item for null', (_, operator) => {
  for (const item of [0, '', false, NaN]) expect(observe(operator(just(item))).item).toBe(item);
});

it('a function is called only when the item is null', () => {
  const fallback = jest.fn(() => 2);
  expect(observe(just(1).onItem().ifNull().continueWith(fallback)).item).toBe(1);
  expect(fallback).not.toHaveBeenCalled();
  expect(observe(just(null).onItem().ifNull().continueWith(fallback)).item).toBe(2);
});

itPassesFailureAndCancel(operators);
itFailsWithWhatIsThrown({
  failWith: (f) => just(null).onItem().ifNull().failWith(f),
  switchTo: (f) => just(null).onItem().ifNull().switchTo(f),
  continueWith: (f) => just(null).onItem().ifNull().continueWith(f),
});
itWaitsForWork('work', { switchTo: (work) => just(null).onItem().ifNull().switchTo(work) });
