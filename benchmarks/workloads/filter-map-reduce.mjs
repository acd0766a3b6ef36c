import { integers } from '../fixtures.mjs';

const COUNT = 1_000_000;

const isEven = (n) => n % 2 === 0;
const addOne = (n) => n + 1;
const add = (a, b) => a + b;

// node:stream needs seconds for each run at this size. `for-await` shows its filter and map.
export default {
  title: 'filter, map, reduce over 1,000,000 integers',
  operations: COUNT,
  target: 1.3,
  input: () => integers(COUNT),
  // The first k odd numbers add up to k².
  expected: (COUNT / 2) ** 2,
  versions: {
    'mutiny-ts':
      ({ Multi }, array) =>
      () =>
        Multi.createFrom().iterable(array).filter(isEven).map(addOne).collect().reduce(0, add),

    rxjs:
      ({ from, filter, map, reduce, lastValueFrom }, array) =>
      () =>
        lastValueFrom(from(array).pipe(filter(isEven), map(addOne), reduce(add, 0))),

    most:
      ({ fromArray, filter, map, reduce }, array) =>
      () =>
        reduce(add, 0, map(addOne, filter(isEven, fromArray(array)))),

    effect:
      ({ Effect, Stream }, array) =>
      () =>
        Stream.fromArray(array).pipe(
          Stream.filter(isEven),
          Stream.map(addOne),
          Stream.runFold(() => 0, add),
          Effect.runPromise,
        ),

    generators:
      ({ filter, map }, array) =>
      async () => {
        let sum = 0;
        for await (const n of map(filter(array, isEven), addOne)) sum = add(sum, n);
        return sum;
      },
  },
};
