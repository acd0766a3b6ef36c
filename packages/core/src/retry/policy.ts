import type { FailureFilter } from '../arguments/failure-filter.js';
import type { Scope } from '../context/scope.js';
import { toMillis } from '../time/duration.js';
import type { Duration } from '../time/duration.js';
import type { Scheduler } from '../time/scheduler.js';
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

/** Everything that a retry chain said, for a Uni or a Multi alike. Each builder step makes a changed copy. */
export interface RetryPolicy {
  readonly matches: FailureFilter;
  /** The first wait of a doubling back-off, or a policy, or nothing for no wait. */
  readonly backOff: number | BackOffPolicy | undefined;
  readonly maxDelay: number;
  readonly jitter: number | 'full' | undefined;
  readonly retryAfter: ((failure: unknown) => Duration | null | undefined) | undefined;
  readonly budget: RetryBudget | undefined;
  readonly scheduler: Scheduler | undefined;
  readonly onRetry: ((event: RetryEvent) => void) | undefined;
  readonly resetOnItem: boolean;
  readonly maxRetries: number;
  readonly whilst: ((failure: unknown, retry: number, scope: Scope) => unknown) | undefined;
  /** Gives the time to give up, from the time of the subscription. */
  readonly deadline: ((now: number) => number) | undefined;
}

const DEFAULT_JITTER = 0.5;

/** Retries every matching failure at once, without end. */
export function policyFor(matches: FailureFilter): RetryPolicy {
  return {
    matches,
    backOff: undefined,
    maxDelay: NO_MAXIMUM,
    jitter: undefined,
    retryAfter: undefined,
    budget: undefined,
    scheduler: undefined,
    onRetry: undefined,
    resetOnItem: false,
    maxRetries: Infinity,
    whilst: undefined,
    deadline: undefined,
  };
}

/** The wait before a retry, in milliseconds. */
export function delayOf(policy: RetryPolicy, retry: number, failure: unknown, lastDelay: number): number {
  const { retryAfter, backOff, jitter = typeof backOff === 'number' ? DEFAULT_JITTER : 0 } = policy;
  const delay = backOffOf(policy, jitter, retry, failure, lastDelay);
  const asked = retryAfter?.(failure);
  if (asked == null || (typeof asked === 'number' && asked < 0)) return delay;
  const floor = Math.min(toMillis(asked, 'retry().withRetryAfter(floorOf)', "the callback's result"), NO_MAXIMUM);
  // Callers who were all given one time must not all return at it, and none may return before it.
  return delay > floor ? delay : between(floor, floor * (1 + (jitter === 'full' ? 1 : jitter)));
}

function backOffOf(
  policy: RetryPolicy,
  jitter: number | 'full',
  retry: number,
  failure: unknown,
  lastDelay: number,
): number {
  const { backOff, maxDelay } = policy;
  if (backOff === undefined) return 0;
  if (typeof backOff === 'number') {
    return spread(Math.min(grown(backOff, 2, retry), maxDelay), jitter, backOff, maxDelay);
  }
  const base = toMillis(backOff({ retry, failure, lastDelay }), 'retry().withBackOff(policy)', "the policy's result");
  return spread(Math.min(base, maxDelay), jitter, 0, maxDelay);
}

/** The range is cut before the draw, not after, so that waits do not pile up on its ends. */
function spread(base: number, jitter: number | 'full', min: number, max: number): number {
  if (jitter === 'full') return between(0, base);
  return between(Math.max(min, base * (1 - jitter)), Math.min(max, base * (1 + jitter)));
}
