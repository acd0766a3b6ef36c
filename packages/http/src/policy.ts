import { BackOff } from '@mutiny-ts/groups';
import type { BackOffPolicy, Duration, Guard, RetryBudget } from '@mutiny-ts/groups';
import { badOption, isObject } from './checks.js';
import type { HttpOptions } from './options.js';

/** The shared options, checked and with their defaults. Durations are in milliseconds. */
export interface Policy {
  readonly timeout: number;
  readonly retries: number;
  readonly backOff: number | BackOffPolicy;
  readonly within: number;
  readonly guards: readonly Guard[];
  readonly budget: RetryBudget | undefined;
  readonly maxBytes: number;
  readonly fetch: NonNullable<HttpOptions['fetch']>;
}

export const DEFAULT_POLICY: Policy = {
  timeout: 10_000,
  retries: 2,
  backOff: 300,
  within: 60_000,
  guards: [],
  budget: undefined,
  maxBytes: 64 * 1024 * 1024,
  // Looked up for each call, so that a test can replace it.
  fetch: (url, init) => fetch(url, init),
};

/** `options` over `defaults`. */
export function toPolicy(options: HttpOptions, defaults: Policy, call: string): Policy {
  const { timeout, retries, backOff, within, guards, budget, maxBytes, fetch } = {
    ...defaults,
    ...withoutUndefined(options),
  };
  const check = (holds: boolean, name: string, value: unknown, expected: string): void => {
    if (!holds) throw badOption(call, name, value, expected);
  };
  check(isCount(retries), 'retries', retries, 'a whole number, 0 or more');
  check(isCount(maxBytes) && maxBytes > 0, 'maxBytes', maxBytes, 'a whole number, 1 or more, or Infinity');
  check(Array.isArray(guards) && guards.every(isObject), 'guards', guards, 'an array of guards, such as [breaker]');
  check(budget === undefined || isObject(budget), 'budget', budget, 'a new RetryBudget({ ratio, minPerSecond })');
  check(typeof fetch === 'function', 'fetch', fetch, 'a function');
  const millis = toMillis(timeout, 'timeout', call);
  check(millis > 0, 'timeout', timeout, 'longer than 0, or Infinity for none');
  return {
    timeout: millis,
    retries,
    backOff: typeof backOff === 'function' ? backOff : toMillis(backOff, 'backOff', call),
    within: toMillis(within, 'within', call),
    guards: [...guards],
    budget,
    maxBytes,
    fetch,
  };
}

function toMillis(duration: Duration, name: string, call: string): number {
  if (typeof duration === 'number' && duration >= 0) return duration;
  try {
    // A constant back-off reads any form of duration, and gives it in milliseconds.
    return BackOff.constant(duration)({ retry: 0, failure: undefined, lastDelay: 0 }) as number;
  } catch {
    throw badOption(call, name, duration, "0 or more milliseconds, or a text such as '250ms', '2s' or '5m'");
  }
}

function withoutUndefined(options: HttpOptions): HttpOptions {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
}

const isCount = (value: number): boolean => value === Infinity || (Number.isInteger(value) && value >= 0);
