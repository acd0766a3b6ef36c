import { integers, sumBelow } from '../fixtures.mjs';

const STREAMS = 1_000;
const ITEMS = 1_000;

const add = (a, b) => a + b;

// Async generators and node:stream can only take inner streams one after another, so they are in `concatenate`.
export default {
  title: 'merge 1,000 inner streams of 1,000 items',
  operations: STREAMS * ITEMS,
  target: 2.2,
  input: () => integers(STREAMS).map(() => integers(ITEMS)),
  expected: STREAMS * sumBelow(ITEMS),
  versions: {
    'mutiny-ts':
      ({ Multi }, arrays) =>
      () =>
        Multi.createFrom()
          .iterable(arrays)
          .flatMap((array) => Multi.createFrom().iterable(array))
          .collect()
          .reduce(0, add),

    rxjs:
      ({ from, mergeMap, reduce, lastValueFrom }, arrays) =>
      () =>
        lastValueFrom(
          from(arrays).pipe(
            mergeMap((array) => from(array)),
            reduce(add, 0),
          ),
        ),

    most:
      ({ fromArray, chain, reduce }, arrays) =>
      () =>
        reduce(add, 0, chain(fromArray, fromArray(arrays))),

    effect:
      ({ Effect, Stream }, arrays) =>
      () =>
        Stream.fromArray(arrays).pipe(
          Stream.flatMap((array) => Stream.fromArray(array), { concurrency: 'unbounded' }),
          Stream.runFold(() => 0, add),
          Effect.runPromise,
        ),
  },
};
