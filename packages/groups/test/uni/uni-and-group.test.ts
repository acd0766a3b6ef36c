import { Tuple2, Uni } from 'mutiny-ts';
import { itFailsFast, itWaitsForAll } from '../support/uni-contracts.js';
import { useFakeHost } from '../support/host.js';
import { just, observe } from '../support/uni-probes.js';

useFakeHost();

type U = Uni<unknown>;

const combinations = {
  'and(other)': (a: U, b: U, c: U) =>
    a
      .and(b)
      .and(c)
      .map(([[x, y], z]) => [x, y, z]),
  'and().uni': (a: U, b: U, c: U) =>
    a
      .and()
      .uni(b.and(c))
      .with((x, [y, z]) => [x, y, z]),
  'and().unis(b, c)': (a: U, b: U, c: U) => a.and().unis(b, c).asTuple(),
  'and().unis(iterable)': (a: U, b: U, c: U) => a.and().unis([b, c]).asList(),
};

itWaitsForAll(['a', 'b', 'c'], combinations);
itFailsFast(combinations);

it('and(other) gives a Tuple2, also with a promise', async () => {
  expect(await just(1).and(Promise.resolve('b'))).toStrictEqual(Tuple2.of(1, 'b'));
});

it('a Uni combined with itself runs twice', () => {
  let runs = 0;
  const uni = Uni.createFrom().item(() => ++runs);
  expect(observe(uni.and(uni)).item).toEqual([1, 2]);
});
