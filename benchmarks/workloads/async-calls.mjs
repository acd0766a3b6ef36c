import { integers, sumBelow } from '../fixtures.mjs';

const COUNT = 20_000;
const CONCURRENCY = 16;

const call = async (n) => n + 1;
const add = (a, b) => a + b;

export default {
  title: '20,000 async calls, 16 at once',
  operations: COUNT,
  target: 5,
  input: () => integers(COUNT),
  expected: sumBelow(COUNT) + COUNT,
  versions: {
    'mutiny-ts':
      ({ Multi }, array) =>
      () =>
        Multi.createFrom().iterable(array).onItem().transformToUni(call).merge(CONCURRENCY).collect().reduce(0, add),

    rxjs:
      ({ from, mergeMap, reduce, lastValueFrom }, array) =>
      () =>
        lastValueFrom(from(array).pipe(mergeMap(call, CONCURRENCY), reduce(add, 0))),

    most:
      ({ fromArray, fromPromise, mergeMapConcurrently, reduce }, array) =>
      () =>
        reduce(
          add,
          0,
          mergeMapConcurrently((n) => fromPromise(call(n)), CONCURRENCY, fromArray(array)),
        ),

    effect:
      ({ Effect }, array) =>
      async () => {
        const calls = Effect.forEach(array, (n) => Effect.promise(() => call(n)), { concurrency: CONCURRENCY });
        return (await Effect.runPromise(calls)).reduce(add, 0);
      },

    'p-map':
      ({ pMap }, array) =>
      async () =>
        (await pMap(array, call, { concurrency: CONCURRENCY })).reduce(add, 0),

    'node:stream':
      ({ Readable }, array) =>
      () =>
        Readable.from(array).map(call, { concurrency: CONCURRENCY }).reduce(add, 0),
  },
};
