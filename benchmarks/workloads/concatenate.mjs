import { integers, sumBelow } from '../fixtures.mjs';

const STREAMS = 20_000;
const ITEMS = 10;

const add = (a, b) => a + b;

export default {
  title: 'concatenate 20,000 inner streams of 10 items',
  operations: STREAMS * ITEMS,
  target: 4.5,
  input: () => integers(STREAMS).map(() => integers(ITEMS)),
  expected: STREAMS * sumBelow(ITEMS),
  versions: {
    'mutiny-ts':
      ({ Multi }, arrays) =>
      () =>
        Multi.createFrom()
          .iterable(arrays)
          .concatMap((array) => Multi.createFrom().iterable(array))
          .collect()
          .reduce(0, add),

    rxjs:
      ({ from, concatMap, reduce, lastValueFrom }, arrays) =>
      () =>
        lastValueFrom(
          from(arrays).pipe(
            concatMap((array) => from(array)),
            reduce(add, 0),
          ),
        ),

    most:
      ({ fromArray, concatMap, reduce }, arrays) =>
      () =>
        reduce(add, 0, concatMap(fromArray, fromArray(arrays))),

    effect:
      ({ Effect, Stream }, arrays) =>
      () =>
        Stream.fromArray(arrays).pipe(
          Stream.flatMap((array) => Stream.fromArray(array)),
          Stream.runFold(() => 0, add),
          Effect.runPromise,
        ),

    'node:stream':
      ({ Readable }, arrays) =>
      () =>
        Readable.from(arrays)
          .flatMap((array) => array)
          .reduce(add, 0),

    generators:
      ({ concatMap }, arrays) =>
      async () => {
        let sum = 0;
        for await (const n of concatMap(arrays, (array) => array)) sum = add(sum, n);
        return sum;
      },
  },
};
