import { oneAfterAnother, sumBelow } from '../fixtures.mjs';

const COUNT = 5_000;

// Both pass, from the outside in: retry, breaker, bulkhead, timeout. The guards are built once and shared.
// Both give `call` an object that has the attempt's `signal`.
export const throughGuards = (call) => ({
  operations: COUNT,
  expected: sumBelow(COUNT),
  versions: {
    'mutiny-ts': ({ Uni, CircuitBreaker, Bulkhead }) => {
      const breaker = new CircuitBreaker({ failureRatio: 0.5, window: 20, openFor: '5s' });
      const bulkhead = new Bulkhead({ concurrency: 10 });
      return oneAfterAnother(COUNT, (n) =>
        Uni.createFrom()
          .promise((attempt) => call(n, attempt))
          .ifNoItem()
          .after('1s')
          .fail()
          .guardedBy(breaker, bulkhead)
          .onFailure()
          .retry()
          .withBackOff('100ms')
          .atMost(3),
      );
    },

    cockatiel: ({
      wrap,
      retry,
      circuitBreaker,
      bulkhead,
      timeout,
      handleAll,
      CountBreaker,
      ExponentialBackoff,
      TimeoutStrategy,
    }) => {
      const policy = wrap(
        retry(handleAll, { maxAttempts: 3, backoff: new ExponentialBackoff({ initialDelay: 100 }) }),
        circuitBreaker(handleAll, { halfOpenAfter: 5000, breaker: new CountBreaker({ threshold: 0.5, size: 20 }) }),
        bulkhead(10),
        // By default it aborts the signal after a success too, which is slow and which ours does not do.
        timeout(1000, { strategy: TimeoutStrategy.Aggressive, abortOnReturn: false }),
      );
      return oneAfterAnother(COUNT, (n) => policy.execute((attempt) => call(n, attempt)));
    },
  },
});

export default {
  ...throughGuards(async (n) => n),
  title: 'a call that succeeds, through a retry, a breaker, a bulkhead and a timeout',
  target: 3,
};
