import { BackOff, Infrastructure } from 'mutiny-ts';
import type { BackOffPolicy } from 'mutiny-ts';

afterEach(() => Infrastructure.reset());

function firstFive(policy: BackOffPolicy): number[] {
  let lastDelay = 0;
  return [0, 1, 2, 3, 4].map((retry) => (lastDelay = policy({ retry, failure: null, lastDelay }) as number));
}

it.each([
  ['constant', BackOff.constant('1s'), [1_000, 1_000, 1_000, 1_000, 1_000]],
  ['linear', BackOff.linear(10, 5), [10, 15, 20, 25, 30]],
  ['linear with a maximum', BackOff.linear(10, 5, 22), [10, 15, 20, 22, 22]],
  ['geometric', BackOff.geometric(10, 3), [10, 30, 90, 270, 810]],
  ['geometric with a maximum', BackOff.geometric(10, 3, '0.1s'), [10, 30, 90, 100, 100]],
])('%s gives its series of waits', (_, policy, waits) => {
  expect(firstFive(policy)).toEqual(waits);
});

it.each([
  [0, [10, 10, 10, 10, 10]],
  [0.5, [20, 35, 57.5, 91.25, 100]],
  [1, [30, 90, 100, 100, 100]],
])('decorrelated stays between the first wait and three times the last when chance gives %p', (random, waits) => {
  Infrastructure.setRandom(() => random);
  expect(firstFive(BackOff.decorrelated(10, 100))).toEqual(waits);
});

it.each([
  ['geometric', BackOff.geometric(1, 2)],
  ['geometric from 0', BackOff.geometric(0, 2)],
  ['linear with an endless step', BackOff.linear(1, Infinity)],
  ['decorrelated', BackOff.decorrelated(1)],
])('%s is finite at any retry', (_, policy) => {
  const waits = [0, 5_000].map((retry) => policy({ retry, failure: null, lastDelay: Number.MAX_SAFE_INTEGER }));
  expect(waits.map(Number.isFinite)).toEqual([true, true]);
});
