import {
  advice,
  badNumber,
  hasMethod,
  requireCount,
  requireFunction,
  requireObserver,
  requireScheduler,
  toMillis,
} from '@mutiny-ts/core/base';
import type { Duration, Scheduler, Scope } from '@mutiny-ts/core/base';
import { toSource } from '@mutiny-ts/core/multi';
import type { Source, Triggers } from '@mutiny-ts/core/multi';
import { maximumOf, toMaximum } from '@mutiny-ts/core/uni';
import type { BackOffPolicy, RetryBudget, RetryEvent, RetryExtras, RetryPolicy } from '@mutiny-ts/core/uni';
import type { Make } from './make.js';
import type { StreamLike, UniLike } from './types.js';
import { warnUnfinished } from './unfinished.js';
import type { Multi } from './uni-and-multi.js';

/** The first wait when `withJitter` is given no back-off to work on. */
const DEFAULT_BACK_OFF = 1_000;

/**
 * The retry vocabulary that {@link UniRetry} and {@link MultiRetry} share. The `with…` and `on…` methods return a new
 * builder. The chain ends with one that says when to give up; the last failure then arrives untouched.
 *
 * A callback that throws ends the retries with a `CompositeException` of both failures. A cancel stops the attempt or
 * the wait that is under way.
 */
export abstract class RetryBuilder<E, out Result> {
  /** @internal */
  protected readonly policy: RetryPolicy;
  /** @internal */
  protected readonly make: Make;

  /** @internal */
  protected constructor(policy: RetryPolicy, make: Make) {
    this.policy = policy;
    this.make = make;
  }

  /** @internal */
  get then(): undefined {
    return warnUnfinished('retry()', 'atMost(n)');
  }

  /**
   * Waits before each retry: `initial` at first, then twice as long each time, up to `max`. The waits have a jitter of
   * 0.5 unless `withJitter` says otherwise.
   */
  withBackOff(initial: Duration, max?: Duration): this;
  /** Waits before each retry for as long as `policy` says: one from `BackOff`, or your own. It has no jitter by default. */
  withBackOff(policy: BackOffPolicy<E>): this;
  withBackOff(initial: Duration | BackOffPolicy<E>, max?: Duration): this {
    const call = 'retry().withBackOff(initial, max)';
    if (typeof initial !== 'function') {
      const backOff = toMillis(initial, call);
      return this.with(this.policy.withBackOff(backOff, max === undefined ? max : toMaximum(max, backOff, call)));
    }
    if (max !== undefined) throw new TypeError(advice(max, 'given to the policy, not beside it', call, 'max'));
    return this.with(this.policy.withBackOff(initial as BackOffPolicy, maximumOf.get(initial)));
  }

  /**
   * Spreads each wait at random, so that callers who failed together do not return together. 0.3 is up to 30% either
   * way, within the back-off's `initial` and `max`. `'full'` is anywhere from zero to the wait. With no back-off, the
   * first wait is one second.
   */
  withJitter(jitter: number | 'full'): this {
    if (jitter !== 'full' && !(typeof jitter === 'number' && jitter >= 0 && jitter <= 1)) {
      throw badNumber(jitter, "a number from 0 to 1, or 'full'", 'retry().withJitter(jitter)');
    }
    return this.with(this.policy.withJitter(jitter, this.policy.backOff ?? DEFAULT_BACK_OFF));
  }

  /**
   * Never retries sooner than `floorOf` says for the failure, even past the back-off's `max`; jitter only adds to that. Null
   * means no floor. A wait past `expireIn` gives up at once. See `parseRetryAfter`.
   */
  withRetryAfter(floorOf: (failure: E) => Duration | null | undefined): this {
    const retryAfter = requireFunction(floorOf, 'retry().withRetryAfter(floorOf)') as RetryExtras['retryAfter'];
    return this.with(this.policy.with({ retryAfter }));
  }

  /** Pays for each retry from a budget that many calls share. When that is spent, the failure passes at once. */
  withBudget(budget: RetryBudget): this {
    if (hasMethod(budget, 'trySpend')) return this.with(this.policy.with({ budget }));
    throw new TypeError(advice(budget, 'a new RetryBudget({ ratio, minPerSecond })', 'retry().withBudget(budget)'));
  }

  /** Waits on `scheduler`, and reads the time from it, in place of the default one. */
  withExecutor(scheduler: Scheduler): this {
    return this.with(this.policy.with({ scheduler: requireScheduler(scheduler, 'retry().withExecutor(scheduler)') }));
  }

  /**
   * Tells `observer` of each retry, before its wait. If it throws, both failures go on, with no retry.
   *
   * A promise that it returns is not waited for. For work that must end before the next attempt, such as renewing a token,
   * put `onFailure().call(action)` above the retry.
   */
  onRetry(observer: (event: RetryEvent<E>) => void): this {
    // The policy's filter is what makes each failure an E.
    const added = requireObserver(observer, 'retry().onRetry(observer)') as (event: RetryEvent) => void;
    const earlier = this.policy.extras.onRetry;
    return this.with(this.policy.with({ onRetry: earlier ? (event) => (earlier(event), added(event)) : added }));
  }

  /**
   * Starts no retry later than `duration` after the subscription: the failure passes as soon as the next wait would end past
   * that. It goes with `atMost`, `whilst` or `indefinitely`, and does not cut an attempt short. With a Multi's `resetOnItem()`, it
   * counts from the first failure since the last item.
   *
   * @example
   * call.onFailure().retry().withBackOff('100ms').within('30s').atMost(5)
   */
  within(duration: Duration): this {
    return this.with(this.policy.with({ within: toMillis(duration, 'retry().within(duration)') }));
  }

  /** Retries until it succeeds or is cancelled. */
  indefinitely(): Result {
    return this.build(this.policy);
  }

  /** Retries up to `n` times, which makes `n + 1` attempts, and then passes the last failure on. A cancel stops it. */
  atMost(n: number): Result {
    return this.build(this.policy.atMost(requireCount(n, 'retry().atMost(n)')));
  }

  /**
   * Retries for `duration`, counted from each subscription. It passes the failure on as soon as the next wait would end
   * past that. It needs a back-off, and does not cut an attempt short: `ifNoItem()` does. A cancel stops it.
   */
  expireIn(duration: Duration): Result {
    const call = 'retry().expireIn(duration)';
    const millis = toMillis(duration, call);
    return this.expiring(call, { expiresIn: millis });
  }

  /** As {@link expireIn}, up to a moment: a `Date`, or milliseconds on the scheduler's clock. */
  expireAt(time: Date | number): Result {
    const call = 'retry().expireAt(time)';
    const moment = typeof time === 'number' ? time : time?.getTime?.();
    if (!(moment >= 0)) throw badNumber(time, 'a valid Date, or milliseconds since 1970', call);
    return this.expiring(call, { until: moment });
  }

  /**
   * Retries while `predicate` is true, and then passes the failure on. `retry` counts from 0. The predicate may be
   * asynchronous, and a cancel then reaches it. If it throws or rejects, both failures go on.
   *
   * @example
   * call.onFailure(HttpError).retry().withBackOff('50ms').whilst(({ status }, retry) => status >= 500 && retry < 5)
   */
  whilst(predicate: (failure: E, retry: number, scope: Scope) => boolean | UniLike<boolean>): Result {
    const whilst = requireFunction(predicate, 'retry().whilst(predicate)') as RetryExtras['whilst'];
    return this.build(this.policy.with({ whilst }));
  }

  /** Mutiny's name for {@link whilst}. Despite the word, it retries while `predicate` is **true**. Prefer `whilst`. */
  until(predicate: (failure: E, retry: number, scope: Scope) => boolean | UniLike<boolean>): Result {
    return this.whilst(requireFunction(predicate, 'retry().until(predicate)'));
  }

  /** @internal */
  protected abstract with(policy: RetryPolicy): this;

  /** @internal */
  protected abstract build(policy: RetryPolicy): Result;

  /** @internal */
  protected toTriggers(triggers: (failures: Multi<E>, scope: Scope) => StreamLike): Triggers {
    const call = 'retry().when(triggers)';
    requireFunction(triggers, call);
    if (this.policy.backOff !== undefined) {
      throw new TypeError(`${call} cannot follow withBackOff or withJitter. Delay the triggers instead`);
    }
    return (failures, scope) => toSource(triggers(this.make.multi(failures as Source<E>), scope), call);
  }

  private expiring(call: string, limit: RetryExtras): Result {
    if (this.policy.backOff === undefined) {
      throw new TypeError(`${call} needs a back-off, and got none. Put withBackOff('100ms') before it`);
    }
    return this.build(this.policy.with(limit));
  }
}
