import { integers, sumBelow } from '../fixtures.mjs';

const COUNT = 200_000;
const SIZE = 100;

const addOne = (n) => n + 1;
// A batch of the wrong size, or cut at the wrong place, gives a wrong answer.
const addBatch = (sum, batch) => sum + batch.length + batch[0];

// most has no batches.
export default {
  title: 'map, then batches of 100',
  operations: COUNT,
  target: 1.5,
  input: () => integers(COUNT),
  expected: COUNT + SIZE * sumBelow(COUNT / SIZE) + COUNT / SIZE,
  versions: {
    'mutiny-ts':
      ({ Multi }, array) =>
      () =>
        Multi.createFrom().iterable(array).map(addOne).group().intoLists().of(SIZE).collect().reduce(0, addBatch),

    rxjs:
      ({ from, map, bufferCount, reduce, lastValueFrom }, array) =>
      () =>
        lastValueFrom(from(array).pipe(map(addOne), bufferCount(SIZE), reduce(addBatch, 0))),

    effect:
      ({ Effect, Stream }, array) =>
      () =>
        Stream.fromArray(array).pipe(
          Stream.map(addOne),
          Stream.grouped(SIZE),
          Stream.runFold(() => 0, addBatch),
          Effect.runPromise,
        ),
  },
};
