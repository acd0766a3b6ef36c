import { oneAfterAnother, sumBelow } from '../fixtures.mjs';

const COUNT = 5_000;

const call = async (n) => n;

// A policy that a library's docs build once and share is built once here too.
export default {
  title: 'a call that succeeds, under a timeout and a retry with back-off',
  operations: COUNT,
  target: 2.5,
  expected: sumBelow(COUNT),
  versions: {
    'mutiny-ts': ({ Uni }) =>
      oneAfterAnother(COUNT, (n) =>
        Uni.createFrom()
          .promise(() => call(n))
          .ifNoItem()
          .after('1s')
          .fail()
          .onFailure()
          .retry()
          .withBackOff('100ms')
          .atMost(3),
      ),

    rxjs: ({ defer, timeout, retry, timer, firstValueFrom }) => {
      const policy = { count: 3, delay: (_, retries) => timer(100 * 2 ** (retries - 1)) };
      return oneAfterAnother(COUNT, (n) => firstValueFrom(defer(() => call(n)).pipe(timeout(1000), retry(policy))));
    },

    effect: ({ Effect, Schedule }) => {
      const policy = { times: 3, schedule: Schedule.exponential('100 millis') };
      return oneAfterAnother(COUNT, (n) =>
        Effect.tryPromise(() => call(n)).pipe(Effect.timeout('1 second'), Effect.retry(policy), Effect.runPromise),
      );
    },

    cockatiel: ({ wrap, retry, timeout, handleAll, ExponentialBackoff, TimeoutStrategy }) => {
      const policy = wrap(
        retry(handleAll, { maxAttempts: 3, backoff: new ExponentialBackoff({ initialDelay: 100 }) }),
        // By default it aborts the signal after a success too, which is slow and which no other version does.
        timeout(1000, { strategy: TimeoutStrategy.Aggressive, abortOnReturn: false }),
      );
      return oneAfterAnother(COUNT, (n) => policy.execute(() => call(n)));
    },

    'p-retry': ({ pRetry, pTimeout }) =>
      oneAfterAnother(COUNT, (n) =>
        pRetry(() => pTimeout(call(n), { milliseconds: 1000 }), { retries: 3, minTimeout: 100 }),
      ),
  },
  floors: {
    // What a lazy result and its timer take, with no retry and no way to cancel.
    'thenable with a timer': () =>
      oneAfterAnother(COUNT, (n) => ({
        then(onItem, onFailure) {
          const timer = setTimeout(onFailure, 1000);
          return call(n).then((item) => (clearTimeout(timer), onItem(item)), onFailure);
        },
      })),
  },
};
