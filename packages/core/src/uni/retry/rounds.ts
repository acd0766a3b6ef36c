import { withThrown } from '../../base/errors/combine-failures.js';
import { orDefault } from '../../base/time/schedulers.js';
import { SteadyClock } from '../../base/time/steady-clock.js';
import { UserScheduler } from '../../base/time/user-scheduler.js';
import { failed, react } from '../node.js';
import type { UniNode } from '../node.js';
import { pauseBefore } from '../sources/pause-before.js';
import { settled } from '../to-node.js';
import { delayOf } from './policy.js';
import type { RetryExtras, RetryPolicy } from './policy.js';

/** The retries of one subscription, to a Uni or a Multi: whether there is another, and when. */
export class RetryRounds {
  /** How many retries have been allowed. */
  retries = 0;
  /** The wait before the latest of them. */
  lastDelay = 0;
  /** Counts as `retries` does, but is never reset. */
  private rounds = 0;
  /** When the policy's `within` is over, on a clock of its own. */
  private readonly limit: { readonly clock: SteadyClock; readonly end: number } | undefined = undefined;

  constructor(private readonly policy: RetryPolicy) {
    const { within, scheduler, budget } = policy.extras;
    if (within !== undefined) {
      const clock = new SteadyClock();
      this.limit = { clock, end: clock.now(orDefault(scheduler)) + within };
    }
    budget?.earn();
  }

  /** Gives an item when it is time for the next attempt. If there is to be none, fails with what the chain fails with. */
  pauseAfter(failure: unknown): UniNode<unknown> {
    const { matches, maxRetries = Infinity } = this.policy;
    const { whilst } = this.policy.extras;
    try {
      if (this.retries >= maxRetries || !matches(failure)) return failed(failure);
    } catch (thrown) {
      return failed(withThrown(failure, thrown));
    }
    return whilst ? this.ask(whilst, failure) : this.schedule(failure);
  }

  reset(): void {
    this.retries = this.lastDelay = 0;
  }

  private ask(whilst: NonNullable<RetryExtras['whilst']>, failure: unknown): UniNode<unknown> {
    return react(
      settled((scope) => whilst(failure, this.retries, scope)),
      {
        onItem: (again) => (again ? this.schedule(failure) : failed(failure)),
        onFailure: (thrown) => failed(withThrown(failure, thrown)),
      },
    );
  }

  private schedule(failure: unknown): UniNode<unknown> {
    const { policy, retries: retry } = this;
    const { scheduler, budget } = policy.extras;
    try {
      const delay = delayOf(policy, retry, failure, this.lastDelay);
      if (this.isTooLate(delay)) return failed(failure);
      if (budget?.trySpend(orDefault(scheduler).now()) === false) return failed(failure);
      policy.extras.onRetry?.({ failure, retry, delay });
      this.retries++;
      this.lastDelay = delay;
      const pause = pauseBefore(++this.rounds, delay, scheduler);
      // Only a scheduler of the user's can throw, and the step that keeps the failure would cost every waiting retry memory.
      if (!(orDefault(scheduler) instanceof UserScheduler)) return pause;
      return react(pause, { onFailure: (thrown) => failed(withThrown(failure, thrown)) });
    } catch (thrown) {
      return failed(withThrown(failure, thrown));
    }
  }

  private isTooLate(delay: number): boolean {
    const { limit } = this;
    const { until, scheduler } = this.policy.extras;
    if (until !== undefined && orDefault(scheduler).now() + delay > until) return true;
    return limit !== undefined && limit.clock.now(orDefault(scheduler)) + delay > limit.end;
  }
}
