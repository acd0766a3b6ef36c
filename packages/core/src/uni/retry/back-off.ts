import { advice, badNumber } from '../../base/checks/checks.js';
import { settings } from '../../base/settings.js';
import { toMillis } from '../../base/time/duration.js';
import type { Duration } from '../../base/time/duration.js';

/** What a back-off policy may base its wait on. */
export interface BackOffState<E = unknown> {
  /** Which retry this wait comes before, counted from 0. */
  readonly retry: number;
  /** The failure of the attempt that just ended. */
  readonly failure: E;
  /** The previous wait in milliseconds, or 0 before the first retry. */
  readonly lastDelay: number;
}

/** Gives the wait before a retry. */
export type BackOffPolicy<E = unknown> = (state: BackOffState<E>) => Duration;

/** The longest wait where none is given. It is finite, so that arithmetic on waits never gives NaN. */
export const NO_MAXIMUM = Number.MAX_SAFE_INTEGER;

/** The `max` of each built-in policy, which jitter must respect too. */
export const maximumOf = new WeakMap<BackOffPolicy<never>, number>();

/** Ready-made policies for `retry().withBackOff(policy)`. They have no jitter unless `withJitter` adds it. */
export const BackOff = {
  /** Waits `delay` before every retry. */
  constant(delay: Duration): BackOffPolicy {
    const millis = toMillis(delay, 'BackOff.constant(delay)');
    return () => millis;
  },

  /** Waits `first`, and `step` longer each time, up to `max`. */
  linear(first: Duration, step: Duration, max?: Duration): BackOffPolicy {
    const call = 'BackOff.linear(first, step, max)';
    const start = toMillis(first, call);
    const increase = Math.min(toMillis(step, call, 'step'), NO_MAXIMUM);
    return capped(toMaximum(max, start, call), ({ retry }) => start + increase * retry);
  },

  /** Waits `first`, and `ratio` times as long each time, up to `max`. */
  geometric(first: Duration, ratio: number, max?: Duration): BackOffPolicy {
    const call = 'BackOff.geometric(first, ratio, max)';
    const start = toMillis(first, call);
    if (!Number.isFinite(ratio) || ratio < 1) throw badNumber(ratio, 'a number, 1 or more', call, 'ratio');
    return capped(toMaximum(max, start, call), ({ retry }) => grown(start, ratio, retry));
  },

  /** Waits a random time between `first` and three times the previous wait, up to `max`. It needs no further jitter. */
  decorrelated(first: Duration, max?: Duration): BackOffPolicy {
    const call = 'BackOff.decorrelated(first, max)';
    const start = toMillis(first, call);
    return capped(toMaximum(max, start, call), ({ lastDelay }) => between(start, Math.max(start, lastDelay) * 3));
  },
};

function capped(max: number, wait: (state: BackOffState) => number): BackOffPolicy {
  const policy: BackOffPolicy = (state) => Math.min(wait(state), max);
  maximumOf.set(policy, max);
  return policy;
}

export function toMaximum(max: Duration | undefined, first: number, call: string): number {
  const millis = max === undefined ? Infinity : toMillis(max, call, 'max');
  if (millis < first) throw new RangeError(advice(max, `no shorter than the first wait, ${first} ms`, call, 'max'));
  return Math.min(millis, NO_MAXIMUM);
}

/**
 * Guards against a `first` of 0: the power overflows to Infinity after enough retries, and 0 times Infinity is NaN.
 */
export function grown(first: number, ratio: number, retry: number): number {
  return first === 0 ? 0 : first * ratio ** retry;
}

export function between(low: number, high: number): number {
  return high > low ? low + (settings.random ?? Math.random)() * (high - low) : high;
}
