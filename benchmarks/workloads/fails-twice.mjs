import { oneAfterAnother, sumBelow } from '../fixtures.mjs';

const COUNT = 5_000;

// One failure for all calls: capturing a stack trace each time would cost more than the retries being measured.
const unavailable = new Error('unavailable');

function failingTwice(n) {
  let attempts = 0;
  return async () => {
    if (++attempts <= 2) throw unavailable;
    return n;
  };
}

// cockatiel sets a timer before every retry, even for no delay, so it has no way to retry at once.
export default {
  title: 'a call that fails twice, retried at once',
  operations: COUNT,
  target: 1.3,
  expected: sumBelow(COUNT),
  versions: {
    'mutiny-ts': ({ Uni }) =>
      oneAfterAnother(COUNT, (n) => Uni.createFrom().promise(failingTwice(n)).onFailure().retry().atMost(3)),

    rxjs: ({ defer, retry, firstValueFrom }) =>
      oneAfterAnother(COUNT, (n) => firstValueFrom(defer(failingTwice(n)).pipe(retry(3)))),

    // Without `catch`, effect would wrap each failure in a second error.
    effect: ({ Effect }) =>
      oneAfterAnother(COUNT, (n) =>
        Effect.tryPromise({ try: failingTwice(n), catch: (failure) => failure }).pipe(
          Effect.retry({ times: 3 }),
          Effect.runPromise,
        ),
      ),

    'p-retry': ({ pRetry }) => oneAfterAnother(COUNT, (n) => pRetry(failingTwice(n), { retries: 3, minTimeout: 0 })),
  },
  floors: {
    'try/catch': () =>
      oneAfterAnother(COUNT, async (n) => {
        const call = failingTwice(n);
        for (let retry = 0; ; retry++) {
          try {
            return await call();
          } catch (failure) {
            if (retry === 3) throw failure;
          }
        }
      }),
  },
};
