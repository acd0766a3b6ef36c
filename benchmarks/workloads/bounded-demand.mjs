import { integers } from '../fixtures.mjs';

const COUNT = 200_000;
const BATCH = 16;

const isEven = (n) => n % 2 === 0;
const addOne = (n) => n + 1;
const add = (a, b) => a + b;

// RxJS and most have no demand to count: they push every item, whether or not the subscriber is ready.
// Effect pulls a chunk of 16 at a time.
export default {
  title: 'filter and map, to a subscriber that asks for 16 at a time',
  operations: COUNT,
  target: 1,
  input: () => integers(COUNT),
  // The first k odd numbers add up to k².
  expected: (COUNT / 2) ** 2,
  versions: {
    'mutiny-ts':
      ({ Multi }, array) =>
      () =>
        new Promise((resolve, reject) => {
          let [subscription, sum, seen] = [undefined, 0, 0];
          Multi.createFrom()
            .iterable(array)
            .filter(isEven)
            .map(addOne)
            .subscribe({
              onSubscribe: (given) => (subscription = given).request(BATCH),
              onItem(n) {
                sum += n;
                if (++seen % BATCH === 0) subscription.request(BATCH);
              },
              onFailure: reject,
              onCompletion: () => resolve(sum),
            });
        }),

    rxjs:
      ({ from, filter, map }, array) =>
      () =>
        new Promise((resolve, reject) => {
          let sum = 0;
          from(array)
            .pipe(filter(isEven), map(addOne))
            .subscribe({ next: (n) => (sum += n), error: reject, complete: () => resolve(sum) });
        }),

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
          Stream.rechunk(BATCH),
          Stream.runFold(() => 0, add),
          Effect.runPromise,
        ),
  },
};
