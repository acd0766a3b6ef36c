import { oneAfterAnother, sumBelow } from '../fixtures.mjs';

const COUNT = 5_000;

const call = async (n) => n + 1;

export default {
  title: 'five async calls in `steps`',
  operations: COUNT,
  target: 4,
  expected: sumBelow(COUNT) + 5 * COUNT,
  versions: {
    'mutiny-ts': ({ Uni }) => {
      const next = (n) => Uni.createFrom().promise(() => call(n));
      return oneAfterAnother(COUNT, (n) =>
        Uni.createFrom().steps(function* () {
          const first = yield* next(n);
          const second = yield* next(first);
          const third = yield* next(second);
          const fourth = yield* next(third);
          return yield* next(fourth);
        }),
      );
    },

    effect: ({ Effect }) => {
      const next = (n) => Effect.promise(() => call(n));
      return oneAfterAnother(COUNT, (n) =>
        Effect.runPromise(
          Effect.gen(function* () {
            const first = yield* next(n);
            const second = yield* next(first);
            const third = yield* next(second);
            const fourth = yield* next(third);
            return yield* next(fourth);
          }),
        ),
      );
    },
  },
  floors: {
    // It cannot be cancelled, or run again.
    'async/await': () =>
      oneAfterAnother(COUNT, async (n) => {
        const first = await call(n);
        const second = await call(first);
        const third = await call(second);
        const fourth = await call(third);
        return await call(fourth);
      }),
  },
};
