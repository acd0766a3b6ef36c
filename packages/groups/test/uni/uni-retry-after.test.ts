import { Infrastructure } from 'mutiny-ts';
import { ManualScheduler, useFakeHost } from '../support/host.js';
import { boom, failing, observe } from '../support/uni-probes.js';

useFakeHost();

describe('the wait that a failure asks for', () => {
  function firstWait(backOff: number, jitter: number | 'full', asked: number): number {
    const scheduler = new ManualScheduler();
    Infrastructure.setRandom(() => 0.5);
    const retry = failing(boom).onFailure().retry().withExecutor(scheduler).withBackOff(backOff).withJitter(jitter);
    observe(retry.withRetryAfter(() => asked).atMost(1));
    return scheduler.delays[0];
  }

  it('is spread up to its double by full jitter', () => {
    expect(firstWait(10, 'full', 1_000)).toBe(1_500);
  });

  it('is spread when the back-off comes to exactly the same', () => {
    expect(firstWait(2_000, 'full', 1_000)).toBe(1_500);
  });
});
