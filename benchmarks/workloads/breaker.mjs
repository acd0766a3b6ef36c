import { oneAfterAnother, sumBelow } from '../fixtures.mjs';

const COUNT = 5_000;

const call = async (n) => n;

export default {
  title: 'a call that succeeds, through a circuit breaker',
  operations: COUNT,
  target: 1,
  expected: sumBelow(COUNT),
  versions: {
    'mutiny-ts': ({ Uni, CircuitBreaker }) => {
      const breaker = new CircuitBreaker({ failureRatio: 0.5, window: 20, openFor: '5s' });
      return oneAfterAnother(COUNT, (n) =>
        Uni.createFrom()
          .promise(() => call(n))
          .guardedBy(breaker)
          .toPromise(),
      );
    },

    opossum: ({ CircuitBreaker }) => {
      const breaker = new CircuitBreaker(call, {
        errorThresholdPercentage: 50,
        volumeThreshold: 20,
        resetTimeout: 5000,
        // Ours sets no timeout and keeps no statistics, so these are off here.
        timeout: false,
        enableSnapshots: false,
        rollingPercentilesEnabled: false,
      });
      return oneAfterAnother(COUNT, (n) => breaker.fire(n));
    },

    cockatiel: ({ circuitBreaker, handleAll, CountBreaker }) => {
      const policy = circuitBreaker(handleAll, {
        halfOpenAfter: 5000,
        breaker: new CountBreaker({ threshold: 0.5, size: 20 }),
      });
      return oneAfterAnother(COUNT, (n) => policy.execute(() => call(n)));
    },
  },
  floors: {
    // One promise that follows another, with no breaker.
    'a promise': () => oneAfterAnother(COUNT, (n) => call(n).then((item) => item)),
  },
};
