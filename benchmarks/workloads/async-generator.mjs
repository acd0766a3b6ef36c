import { sumBelow } from '../fixtures.mjs';

const COUNT = 20_000;

const addOne = (n) => n + 1;
const add = (a, b) => a + b;

async function* numbers() {
  for (let n = 0; n < COUNT; n++) yield n;
}

// most cannot read an async iterable.
export default {
  title: 'map over an async generator',
  operations: COUNT,
  target: 1.6,
  expected: sumBelow(COUNT) + COUNT,
  versions: {
    'mutiny-ts':
      ({ Multi }) =>
      () =>
        Multi.createFrom().iterable(numbers).map(addOne).collect().reduce(0, add),

    rxjs:
      ({ from, map, reduce, lastValueFrom }) =>
      () =>
        lastValueFrom(from(numbers()).pipe(map(addOne), reduce(add, 0))),

    effect:
      ({ Effect, Stream }) =>
      () =>
        Stream.fromAsyncIterable(numbers(), (failure) => failure).pipe(
          Stream.map(addOne),
          Stream.runFold(() => 0, add),
          Effect.runPromise,
        ),

    generators:
      ({ map }) =>
      async () => {
        let sum = 0;
        for await (const n of map(numbers(), addOne)) sum = add(sum, n);
        return sum;
      },
  },
  floors: {
    'for await': () => async () => {
      let sum = 0;
      for await (const n of numbers()) sum = add(sum, addOne(n));
      return sum;
    },
  },
};
