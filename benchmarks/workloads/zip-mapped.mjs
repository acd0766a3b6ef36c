import { integers } from '../fixtures.mjs';

const COUNT = 10_000;

const double = (n) => n * 2;
const doubleAndOne = (n) => n * 2 + 1;
const distance = (x, y) => Math.abs(x - y);
const add = (a, b) => a + b;

const input = () => [integers(COUNT), integers(COUNT).reverse()];

function sumOfDistances([left, right]) {
  let sum = 0;
  for (let i = 0; i < COUNT; i++) sum += Math.abs(2 * (left[i] - right[i]) - 1);
  return sum;
}

export default {
  title: 'zip two mapped streams of 10,000',
  operations: COUNT,
  target: 1.1,
  input,
  expected: sumOfDistances(input()),
  versions: {
    'mutiny-ts':
      ({ Multi }, [left, right]) =>
      () =>
        Multi.zip()
          .streams(Multi.createFrom().iterable(left).map(double), Multi.createFrom().iterable(right).map(doubleAndOne))
          .using(distance)
          .collect()
          .reduce(0, add),

    rxjs:
      ({ from, map, zip, reduce, lastValueFrom }, [left, right]) =>
      () =>
        lastValueFrom(
          zip(from(left).pipe(map(double)), from(right).pipe(map(doubleAndOne)), distance).pipe(reduce(add, 0)),
        ),

    most:
      ({ fromArray, map, zip, reduce }, [left, right]) =>
      () =>
        reduce(add, 0, zip(distance, map(double, fromArray(left)), map(doubleAndOne, fromArray(right)))),

    effect:
      ({ Effect, Stream }, [left, right]) =>
      () =>
        Stream.fromArray(left).pipe(
          Stream.map(double),
          Stream.zipWith(Stream.fromArray(right).pipe(Stream.map(doubleAndOne)), distance),
          Stream.runFold(() => 0, add),
          Effect.runPromise,
        ),
  },
};
