import type { Job } from '../../base/cancellation/job.js';
import { withThrown } from '../../base/errors/combine-failures.js';
import { addCause } from '../../base/errors/own-failures.js';
import { observers } from '../../base/observers.js';
import { orDefault } from '../../base/time/schedulers.js';
import { UserScheduler } from '../../base/time/user-scheduler.js';
import { failed, react } from '../node.js';
import type { UniNode } from '../node.js';
import { pauseBefore } from '../sources/pause-before.js';
import { settled } from '../to-node.js';
import { delayOf } from './policy.js';
import type { RetryExtras, RetryPolicy } from './policy.js';
import { RetryTimeLimits } from './time-limits.js';

/** The retries of one subscription, to a Uni or a Multi: whether there is another, and when. */
export class RetryRounds {
  /** How many retries have been allowed. */
  retries = 0;
  /** The wait before the latest of them. */
  lastDelay = 0;
  /** Counts as `retries` does, but is never reset. */
  private rounds = 0;
  private lastFailure: unknown = undefined;
  private readonly timeLimits: RetryTimeLimits | undefined;

  constructor(private readonly policy: RetryPolicy) {
    this.timeLimits = RetryTimeLimits.of(policy.extras);
    policy.extras.budget?.earn();
  }

  /** Gives an item when it is time for the next attempt. If there is to be none, fails with what the chain fails with. */
  pauseAfter(failure: unknown): UniNode<unknown> {
    const { matches, maxRetries = Infinity } = this.policy;
    const { whilst } = this.policy.extras;
    this.lastFailure = failure;
    try {
      if (this.retries >= maxRetries || !matches(failure)) return failed(failure);
    } catch (thrown) {
      return failed(withThrown(failure, thrown));
    }
    return whilst ? this.ask(whilst, failure) : this.schedule(failure);
  }

  reset(): void {
    this.retries = this.lastDelay = 0;
    this.lastFailure = undefined;
    this.timeLimits?.reset();
  }

  /** If a timeout is why the retries are cancelled, it says what kept failing. */
  onCancel(job: Job): void {
    if (this.lastFailure !== undefined) addCause(job.cause, this.lastFailure);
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
      if (this.timeLimits?.allow(delay) === false) return failed(failure);
      if (budget?.trySpend(orDefault(scheduler).now()) === false) {
        observers.tell?.({ type: 'budget-spent', name: budget.name, failure });
        return failed(failure);
      }
      policy.extras.onRetry?.({ failure, retry, delay });
      observers.tell?.({ type: 'retry', failure, retry, delay });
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
}
