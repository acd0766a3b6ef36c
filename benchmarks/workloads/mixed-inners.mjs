import { integers, sumBelow } from '../fixtures.mjs';

const COUNT = 20_000;
const CONCURRENCY = 16;

const isCached = (n) => n % 4 !== 0;
const load = async (n) => n;
const add = (a, b) => a + b;

export default {
  title: 'merge 20,000 inners, three in four ready and the rest async',
  operations: COUNT,
  target: 1,
  input: () => integers(COUNT),
  expected: sumBelow(COUNT),
  versions: {
    'mutiny-ts':
      ({ Multi, Uni }, array) =>
      () =>
        Multi.createFrom()
          .iterable(array)
          .onItem()
          .transformToUni((n) => (isCached(n) ? Uni.createFrom().item(n) : load(n)))
          .merge(CONCURRENCY)
          .collect()
          .reduce(0, add),

    rxjs:
      ({ from, of, mergeMap, reduce, lastValueFrom }, array) =>
      () =>
        lastValueFrom(
          from(array).pipe(
            mergeMap((n) => (isCached(n) ? of(n) : load(n)), CONCURRENCY),
            reduce(add, 0),
          ),
        ),

    most:
      ({ fromArray, fromPromise, now, mergeMapConcurrently, reduce }, array) =>
      () =>
        reduce(
          add,
          0,
          mergeMapConcurrently((n) => (isCached(n) ? now(n) : fromPromise(load(n))), CONCURRENCY, fromArray(array)),
        ),

    effect:
      ({ Effect }, array) =>
      async () => {
        const inner = (n) => (isCached(n) ? Effect.succeed(n) : Effect.promise(() => load(n)));
        return (await Effect.runPromise(Effect.forEach(array, inner, { concurrency: CONCURRENCY }))).reduce(add, 0);
      },

    'p-map':
      ({ pMap }, array) =>
      async () =>
        (await pMap(array, (n) => (isCached(n) ? n : load(n)), { concurrency: CONCURRENCY })).reduce(add, 0),
  },
};
