import { integers } from '../fixtures.mjs';

const COUNT = 100_000;

const distance = (x, y) => Math.abs(x - y);
const add = (a, b) => a + b;

// node:stream has no zip.
export default {
  title: 'zip two streams of 100,000',
  operations: COUNT,
  target: 1.3,
  input: () => [integers(COUNT), integers(COUNT).reverse()],
  // One stream rises and the other falls, so the answer depends on the pairing. The distances are the first COUNT / 2
  // odd numbers, twice, and the first k odd numbers add up to k².
  expected: 2 * (COUNT / 2) ** 2,
  versions: {
    'mutiny-ts':
      ({ Multi }, [left, right]) =>
      () =>
        Multi.zip()
          .streams(Multi.createFrom().iterable(left), Multi.createFrom().iterable(right))
          .using(distance)
          .collect()
          .reduce(0, add),

    rxjs:
      ({ from, zip, reduce, lastValueFrom }, [left, right]) =>
      () =>
        lastValueFrom(zip(from(left), from(right), distance).pipe(reduce(add, 0))),

    most:
      ({ fromArray, zip, reduce }, [left, right]) =>
      () =>
        reduce(add, 0, zip(distance, fromArray(left), fromArray(right))),

    effect:
      ({ Effect, Stream }, [left, right]) =>
      () =>
        Stream.fromArray(left).pipe(
          Stream.zipWith(Stream.fromArray(right), distance),
          Stream.runFold(() => 0, add),
          Effect.runPromise,
        ),

    generators:
      ({ zip }, [left, right]) =>
      async () => {
        let sum = 0;
        for await (const n of zip(left.values(), right.values(), distance)) sum = add(sum, n);
        return sum;
      },
  },
};
