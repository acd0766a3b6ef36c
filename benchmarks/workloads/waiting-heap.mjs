import { setImmediate as nextTurn } from 'node:timers/promises';

const COUNT = 100_000;
const HOUR = 3_600_000;

// One failure for all calls: a stack trace each would outweigh what the libraries themselves hold.
const unavailable = new Error('unavailable');

/**
 * Starts every call as a promise, and resolves once each has failed its first attempt and is waiting to retry.
 * The promises get no handler, which would count as heap. A call that gave up would end the process instead.
 */
const leaveWaiting = (start) => async () => {
  let attempts = 0;
  const call = async () => {
    attempts++;
    throw unavailable;
  };

  for (let i = 0; i < COUNT; i++) start(call);
  // A library may need a few turns of the event loop to get from a failure to its timer.
  for (let turn = 0; turn < 10; turn++) await nextTurn();
  return { attempts, waiting: process.getActiveResourcesInfo().includes('Timeout') };
};

// No version uses jitter: Node keeps a list for each distinct delay, and that cost is not the library's.
export default {
  title: 'heap per call waiting in back-off, 100,000 at once',
  measures: 'heap',
  operations: COUNT,
  target: { bytes: 950 },
  expected: { attempts: COUNT, waiting: true },
  versions: {
    'mutiny-ts': ({ Uni }) =>
      leaveWaiting((call) =>
        Uni.createFrom().promise(call).onFailure().retry().withBackOff(HOUR).withJitter(0).atMost(3).toPromise(),
      ),

    rxjs: ({ defer, retry, timer, firstValueFrom }) => {
      const policy = { count: 3, delay: (_, retries) => timer(HOUR * 2 ** (retries - 1)) };
      return leaveWaiting((call) => firstValueFrom(defer(call).pipe(retry(policy))));
    },

    effect: ({ Effect, Schedule }) => {
      const policy = { times: 3, schedule: Schedule.exponential(HOUR) };
      return leaveWaiting((call) =>
        Effect.tryPromise({ try: call, catch: (failure) => failure }).pipe(Effect.retry(policy), Effect.runPromise),
      );
    },

    cockatiel: ({ retry, handleAll, ExponentialBackoff, noJitterGenerator }) => {
      const backoff = new ExponentialBackoff({ initialDelay: HOUR, maxDelay: 4 * HOUR, generator: noJitterGenerator });
      const policy = retry(handleAll, { maxAttempts: 3, backoff });
      return leaveWaiting((call) => policy.execute(call));
    },

    'p-retry': ({ pRetry }) => leaveWaiting((call) => pRetry(call, { retries: 3, minTimeout: HOUR })),
  },
};
