import { withThrown } from '../../base/errors/combine-failures.js';
import { orDefault } from '../../base/time/schedulers.js';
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
  private readonly deadline: number | undefined;

  constructor(private readonly policy: RetryPolicy) {
    const { deadline, scheduler, budget } = policy.extras;
    this.deadline = deadline?.(orDefault(scheduler).now());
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
    const { policy, retries: retry, deadline } = this;
    const { scheduler, budget } = policy.extras;
    try {
      const delay = delayOf(policy, retry, failure, this.lastDelay);
      if (deadline !== undefined && orDefault(scheduler).now() + delay > deadline) return failed(failure);
      if (budget?.trySpend(orDefault(scheduler).now()) === false) return failed(failure);
      policy.extras.onRetry?.({ failure, retry, delay });
      this.retries++;
      this.lastDelay = delay;
      return pauseBefore(++this.rounds, delay, scheduler);
    } catch (thrown) {
      return failed(withThrown(failure, thrown));
    }
  }
}
