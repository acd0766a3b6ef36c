import { oneAfterAnother, sumBelow } from '../fixtures.mjs';

const COUNT = 10_000;

const addOne = (n) => n + 1;

// Five steps map and five chain to a result that is ready.
export default {
  title: 'build and await a Uni of ten steps',
  operations: COUNT,
  target: 1.7,
  expected: sumBelow(COUNT) + 10 * COUNT,
  versions: {
    'mutiny-ts': ({ Uni }) => {
      const next = (n) => Uni.createFrom().item(n + 1);
      return oneAfterAnother(COUNT, (n) =>
        Uni.createFrom()
          .item(n)
          .map(addOne)
          .chain(next)
          .map(addOne)
          .chain(next)
          .map(addOne)
          .chain(next)
          .map(addOne)
          .chain(next)
          .map(addOne)
          .chain(next),
      );
    },

    rxjs: ({ of, map, mergeMap, firstValueFrom }) => {
      const next = (n) => of(n + 1);
      return oneAfterAnother(COUNT, (n) =>
        firstValueFrom(
          of(n).pipe(
            map(addOne),
            mergeMap(next),
            map(addOne),
            mergeMap(next),
            map(addOne),
            mergeMap(next),
            map(addOne),
            mergeMap(next),
            map(addOne),
            mergeMap(next),
          ),
        ),
      );
    },

    effect: ({ Effect: { succeed, map, flatMap, runPromise } }) => {
      const next = (n) => succeed(n + 1);
      return oneAfterAnother(COUNT, (n) =>
        runPromise(
          succeed(n).pipe(
            map(addOne),
            flatMap(next),
            map(addOne),
            flatMap(next),
            map(addOne),
            flatMap(next),
            map(addOne),
            flatMap(next),
            map(addOne),
            flatMap(next),
          ),
        ),
      );
    },

    promises: () => {
      const next = (n) => Promise.resolve(n + 1);
      return oneAfterAnother(COUNT, (n) =>
        Promise.resolve(n)
          .then(addOne)
          .then(next)
          .then(addOne)
          .then(next)
          .then(addOne)
          .then(next)
          .then(addOne)
          .then(next)
          .then(addOne)
          .then(next),
      );
    },
  },
  floors: {
    // It builds nothing that could run again or be cancelled.
    'async/await': () => {
      const next = (n) => Promise.resolve(n + 1);
      return oneAfterAnother(COUNT, async (n) => {
        const first = await next(addOne(n));
        const second = await next(addOne(first));
        const third = await next(addOne(second));
        const fourth = await next(addOne(third));
        return await next(addOne(fourth));
      });
    },
  },
};
