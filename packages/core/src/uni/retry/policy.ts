import type { Scope } from '../../base/cancellation/scope.js';
import type { FailureFilter } from '../../base/checks/failure-filter.js';
import { toMillis } from '../../base/time/duration.js';
import type { Duration } from '../../base/time/duration.js';
import type { Scheduler } from '../../base/time/scheduler.js';
import { between, grown, NO_MAXIMUM } from './back-off.js';
import type { BackOffPolicy } from './back-off.js';
import type { RetryBudget } from './budget.js';

/** A retry that has been decided on, and is about to wait. */
export interface RetryEvent<E = unknown> {
  /** The failure of the attempt that just ended. */
  readonly failure: E;
  /** Which retry this is, counted from 0. */
  readonly retry: number;
  /** The wait before it, in milliseconds. */
  readonly delay: number;
}

/** The settings that most chains leave out. Those chains share one empty object. */
export interface RetryExtras {
  readonly retryAfter?: (failure: unknown) => Duration | null | undefined;
  readonly budget?: RetryBudget;
  readonly scheduler?: Scheduler;
  readonly onRetry?: (event: RetryEvent) => void;
  readonly resetOnItem?: boolean;
  readonly whilst?: (failure: unknown, retry: number, scope: Scope) => unknown;
  /** How long after the subscription a retry may still start. */
  readonly expiresIn?: number;
  /** The same, but with `resetOnItem` it counts from the first failure since the last item. */
  readonly within?: number;
  /** The last moment at which one may start, on the scheduler's clock. */
  readonly until?: number;
}

const NO_EXTRAS: RetryExtras = {};
const DEFAULT_JITTER = 0.5;

/** Everything that a retry chain said, for a Uni or a Multi alike. Each builder step makes a changed copy. */
export class RetryPolicy {
  /** With `matches` alone, it retries every matching failure at once, without end. */
  constructor(
    readonly matches: FailureFilter,
    /** The first wait of a doubling back-off, or a policy, or nothing for no wait. */
    readonly backOff?: number | BackOffPolicy,
    readonly maxDelay?: number,
    readonly jitter?: number | 'full',
    readonly maxRetries?: number,
    readonly extras = NO_EXTRAS,
  ) {}

  withBackOff(backOff: number | BackOffPolicy, maxDelay: number | undefined): RetryPolicy {
    return new RetryPolicy(this.matches, backOff, maxDelay, this.jitter, this.maxRetries, this.extras);
  }

  withJitter(jitter: number | 'full', backOff: number | BackOffPolicy): RetryPolicy {
    return new RetryPolicy(this.matches, backOff, this.maxDelay, jitter, this.maxRetries, this.extras);
  }

  atMost(maxRetries: number): RetryPolicy {
    return new RetryPolicy(this.matches, this.backOff, this.maxDelay, this.jitter, maxRetries, this.extras);
  }

  with(changes: RetryExtras): RetryPolicy {
    const extras = { ...this.extras, ...changes };
    return new RetryPolicy(this.matches, this.backOff, this.maxDelay, this.jitter, this.maxRetries, extras);
  }
}

/** The wait before a retry, in milliseconds. */
export function delayOf(policy: RetryPolicy, retry: number, failure: unknown, lastDelay: number): number {
  const { backOff, jitter = typeof backOff === 'number' ? DEFAULT_JITTER : 0 } = policy;
  const { retryAfter } = policy.extras;
  const delay = backOffOf(policy, jitter, retry, failure, lastDelay);
  const asked = retryAfter?.(failure);
  if (asked == null || (typeof asked === 'number' && asked < 0)) return delay;
  const floor = Math.min(toMillis(asked, 'retry().withRetryAfter(floorOf)', "the callback's result"), NO_MAXIMUM);
  // Never retry before the requested time. Jitter goes on top of it, so that callers given the same time do not all
  // retry together.
  return delay > floor ? delay : between(floor, floor * (1 + (jitter === 'full' ? 1 : jitter)));
}

function backOffOf(
  policy: RetryPolicy,
  jitter: number | 'full',
  retry: number,
  failure: unknown,
  lastDelay: number,
): number {
  const { backOff, maxDelay = NO_MAXIMUM } = policy;
  if (backOff === undefined) return 0;
  if (typeof backOff === 'number') {
    return spread(Math.min(grown(backOff, 2, retry), maxDelay), jitter, backOff, maxDelay);
  }
  const base = toMillis(backOff({ retry, failure, lastDelay }), 'retry().withBackOff(policy)', "the policy's result");
  return spread(Math.min(base, maxDelay), jitter, 0, maxDelay);
}

/**
 * Applies jitter. The range is clamped before the random draw, not after, so that waits do not cluster at its limits.
 */
function spread(base: number, jitter: number | 'full', min: number, max: number): number {
  if (jitter === 'full') return between(0, base);
  return between(Math.max(min, base * (1 - jitter)), Math.min(max, base * (1 + jitter)));
}
