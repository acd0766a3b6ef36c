import { parseRetryAfter, RetryBudget } from 'mutiny-ts';
import type { Uni } from 'mutiny-ts';
import { spyOn } from 'mutiny-ts/testing';
import { boom, failing, just, observe } from '../support/uni-probes.js';
import { clock, useVirtualTime } from '../support/virtual-time.js';

useVirtualTime();

it.each([
  ['2', 2_000],
  ['0', 0],
  [' 2 ', 2_000],
  ['Sun, 06 Nov 1994 08:49:37 GMT', 37_000],
  ['Sunday, 06-Nov-94 08:49:37 GMT', 37_000],
  ['Sun Nov  6 08:49:37 1994', 37_000],
  ['Sat, 05 Nov 1994 08:49:37 GMT', 0],
  ['Thu, 31 Nov 1994 08:49:37 GMT', undefined],
  ['Sun, 06 Foo 1994 08:49:37 GMT', undefined],
  ['soon', undefined],
  ['-1', undefined],
  ['1.5', undefined],
  ['', undefined],
  [null, undefined],
])('parseRetryAfter reads %p as %p', (header, millis) => {
  jest.spyOn(clock, 'now').mockReturnValue(Date.UTC(1994, 10, 6, 8, 49));
  expect(parseRetryAfter(header)).toBe(millis);
});

it.each([
  ['ratio', -1],
  ['ratio', Infinity],
  ['minPerSecond', NaN],
])('a budget refuses a %s of %p', (name, value) => {
  expect(() => new RetryBudget({ [name]: value })).toThrow(new RegExp(name + '.*' + value));
});

describe.each<[string, (uni: Uni<unknown>) => Uni<unknown>, (chain: any) => Uni<unknown>]>([
  ['a Uni', (uni) => uni, (uni) => uni],
  ['a Multi', (uni): any => uni.toMulti(), (multi) => multi.toUni()],
])('retrying %s', (_, from, toUni) => {
  const retrying = (source: Uni<unknown>) => from(source).onFailure().retry();

  function retriesOf(budget: RetryBudget, calls: number): number {
    const source = spyOn(failing(boom));
    const chain = toUni(retrying(source).withBudget(budget).atMost(1));
    for (let i = 0; i < calls; i++) expect(observe(chain).failure).toBe(boom);
    return source.subscriptionCount() - calls;
  }

  it.each([
    ['2s', 2_000],
    [50, 100],
    [0, 100],
    [null, 100],
    [undefined, 100],
  ] as const)('with a floor of %p and a back-off of 100 waits %i', (floor, wait) => {
    const source = spyOn(failing(boom));
    observe(
      toUni(
        retrying(source)
          .withBackOff(100, 100)
          .withJitter(0)
          .withRetryAfter(() => floor)
          .atMost(1),
      ),
    );
    clock.advanceBySync(wait - 1);
    expect(source.subscriptionCount()).toBe(1);
    clock.advanceBySync(1);
    expect(source.subscriptionCount()).toBe(2);
  });

  it('only adds jitter to a floor', () => {
    const source = spyOn(failing(boom));
    const chain = toUni(
      retrying(source)
        .withBackOff(10)
        .withRetryAfter(() => 1_000)
        .atMost(1),
    );
    for (let i = 0; i < 50; i++) observe(chain);
    clock.advanceBySync(999);
    expect(source.subscriptionCount()).toBe(50);
    clock.advanceBySync(501);
    expect(source.subscriptionCount()).toBe(100);
  });

  it('gives up at once on a floor past expireIn', () => {
    expect(
      observe(
        toUni(
          retrying(failing(boom))
            .withBackOff(10)
            .withRetryAfter(() => '2s')
            .expireIn('1s'),
        ),
      ).failure,
    ).toBe(boom);
    expect(clock.pendingTasks()).toBe(0);
  });

  it.each([
    [0.1, 0, 10],
    [0, 3, 3],
    [0, 0, 0],
    [0, 0.5, 1],
  ])('with a ratio of %p and %p a second, retries %i of 100 calls, each hour', (ratio, minPerSecond, retries) => {
    const budget = new RetryBudget({ ratio, minPerSecond });
    expect(retriesOf(budget, 100)).toBe(retries);
    expect(clock.pendingTasks()).toBe(0);
    clock.advanceBySync('1h');
    expect(retriesOf(budget, 100)).toBe(retries);
  });

  it('does not let a quiet hour pay for a storm', () => {
    const budget = new RetryBudget();
    const healthy = toUni(retrying(just(1)).withBudget(budget).atMost(1));
    for (let second = 0; second < 3_600; second++) {
      observe(healthy);
      clock.advanceBySync('1s');
    }
    // 100 saved, 10 for the second, and up to 50 that the storm earns.
    expect(retriesOf(budget, 500)).toBeLessThanOrEqual(160);
  });

  it.each(['withBudget', 'withRetryAfter'] as const)('refuses a plain object in %s', (method) => {
    expect(() => retrying(just(1))[method]({} as never)).toThrow(method);
  });
});
