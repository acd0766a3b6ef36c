import { integers } from '../fixtures.mjs';

const COUNT = 100_000;

const isEven = (n) => n % 2 === 0;
const addOne = (n) => n + 1;

async function sumOf(iterable) {
  let sum = 0;
  for await (const n of iterable) sum += n;
  return sum;
}

// The streams of rxjs 7 and most are not async iterables.
export default {
  title: '`for await` over filter and map',
  operations: COUNT,
  target: 1.5,
  input: () => integers(COUNT),
  // The first k odd numbers add up to k².
  expected: (COUNT / 2) ** 2,
  versions: {
    'mutiny-ts':
      ({ Multi }, array) =>
      () =>
        sumOf(Multi.createFrom().iterable(array).filter(isEven).map(addOne)),

    effect:
      ({ Stream }, array) =>
      () =>
        sumOf(Stream.fromArray(array).pipe(Stream.filter(isEven), Stream.map(addOne), Stream.toAsyncIterable)),

    'node:stream':
      ({ Readable }, array) =>
      () =>
        sumOf(Readable.from(array).filter(isEven).map(addOne)),

    generators:
      ({ filter, map }, array) =>
      () =>
        sumOf(map(filter(array, isEven), addOne)),
  },
};
