import { integers, sumBelow } from '../fixtures.mjs';

const COUNT = 100_000;

// Each is a function of its own, as in a real chain. Together the maps add 6, and no filter drops anything.
const PAIRS = [
  [(n) => n + 1, (n) => n > 0],
  [(n) => n * 2, (n) => n % 2 === 0],
  [(n) => n + 6, (n) => n > 6],
  [(n) => n / 2, (n) => n >= 4],
  [(n) => n + 5, (n) => n !== 0],
  [(n) => n - 3, (n) => n > 5],
];
const add = (a, b) => a + b;

export default {
  title: 'twelve maps and filters, then reduce',
  operations: COUNT,
  target: 1,
  input: () => integers(COUNT),
  expected: sumBelow(COUNT) + 6 * COUNT,
  versions: {
    'mutiny-ts':
      ({ Multi }, array) =>
      () =>
        PAIRS.reduce((multi, [f, p]) => multi.map(f).filter(p), Multi.createFrom().iterable(array))
          .collect()
          .reduce(0, add),

    rxjs:
      ({ from, filter, map, reduce, lastValueFrom }, array) =>
      () =>
        lastValueFrom(from(array).pipe(...PAIRS.flatMap(([f, p]) => [map(f), filter(p)]), reduce(add, 0))),

    most:
      ({ fromArray, filter, map, reduce }, array) =>
      () =>
        reduce(
          add,
          0,
          PAIRS.reduce((stream, [f, p]) => filter(p, map(f, stream)), fromArray(array)),
        ),

    effect:
      ({ Effect, Stream }, array) =>
      () =>
        Stream.fromArray(array).pipe(
          ...PAIRS.flatMap(([f, p]) => [Stream.map(f), Stream.filter(p)]),
          Stream.runFold(() => 0, add),
          Effect.runPromise,
        ),
  },
};
