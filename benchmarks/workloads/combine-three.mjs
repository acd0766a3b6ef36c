import { sumBelow } from '../fixtures.mjs';

const COUNT = 10_000;

const call = async (n) => n;

// Each position has its own weight, so that results in the wrong order give a wrong answer.
const sumOfTriples = (combine) => async () => {
  let sum = 0;
  for (let i = 0; i < COUNT; i++) {
    const triple = await combine(i);
    sum += triple[0] + 2 * triple[1] + 3 * triple[2];
  }
  return sum;
};

export default {
  title: 'combine three async calls',
  operations: COUNT,
  target: 3,
  expected: sumBelow(COUNT) + 2 * COUNT + 3 * 2 * COUNT,
  versions: {
    'mutiny-ts': ({ Uni }) => {
      const lazy = (n) => Uni.createFrom().promise(() => call(n));
      return sumOfTriples((n) => Uni.combine().all().unis(lazy(n), lazy(1), lazy(2)).asTuple());
    },

    rxjs: ({ forkJoin, firstValueFrom }) => sumOfTriples((n) => firstValueFrom(forkJoin([call(n), call(1), call(2)]))),

    effect: ({ Effect }) => {
      const lazy = (n) => Effect.promise(() => call(n));
      return sumOfTriples((n) =>
        Effect.runPromise(Effect.all([lazy(n), lazy(1), lazy(2)], { concurrency: 'unbounded' })),
      );
    },
  },
  floors: {
    // It cannot cancel the other calls when one fails.
    'Promise.all': () => sumOfTriples((n) => Promise.all([call(n), call(1), call(2)])),
  },
};
