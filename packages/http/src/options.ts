import { BackOff } from '@mutiny-ts/groups';
import type { BackOffPolicy, Duration, Guard, RetryBudget } from '@mutiny-ts/groups';

/** The options that a client and a request share. A request's replace the client's, except that headers are merged. */
export interface HttpOptions {
  /** Headers to send. In an object, `undefined` takes out one that the client has. */
  readonly headers?: RequestInit['headers'] | Readonly<Record<string, string | undefined>>;
  /** The limit for each attempt, by default 10 seconds. It includes the body, except for streams and `asResponse()`. */
  readonly timeout?: Duration;
  /** How often a transient failure is retried, by default 2, if the request is safe to repeat. */
  readonly retries?: number;
  /** The first wait before a retry, by default 300 ms, which doubles and has jitter. Or a policy from `BackOff`. */
  readonly backOff?: Duration | BackOffPolicy;
  /** No retry starts later than this, by default a minute, whatever `Retry-After` asks. */
  readonly within?: Duration;
  /** Guards for each attempt, the first one outermost. Only transient failures count against a breaker. */
  readonly guards?: readonly Guard[];
  /** Pays for each retry. */
  readonly budget?: RetryBudget;
  /** The largest body that is read whole, and the largest server-sent event. By default it is 64 MiB. */
  readonly maxBytes?: number;
  /** Sends each attempt, in place of the host's `fetch`. It is the place for logging, signing or a token that expires. */
  readonly fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

/** The options of an {@link HttpClient}. */
export interface HttpClientOptions extends HttpOptions {
  /** What each path is added to. Its own path is kept, and a request to another origin is refused. */
  readonly baseUrl?: string | URL;
}

/** A value that can stand in a path or a query. */
export type UrlValue = string | number | bigint | boolean;

/** The options of one request. Those of `RequestInit` go to `fetch`, but an abort of `signal` also ends the retries. */
export interface HttpRequestOptions extends HttpOptions, Omit<RequestInit, 'method' | 'headers'> {
  /** The value of each `:name` in the path. It is escaped, and must not be empty, `.` or `..`. */
  readonly params?: Readonly<Record<string, UrlValue>>;
  /** Added to the URL, escaped. An array repeats its key, and a null value is left out. */
  readonly query?: URLSearchParams | Readonly<Record<string, UrlValue | readonly UrlValue[] | null | undefined>>;
  /** A value to send as JSON, in place of `body`. */
  readonly json?: unknown;
  /** Sent as `Idempotency-Key`, which lets a POST or a PATCH be retried. `true` makes one key for all attempts of a run. */
  readonly idempotencyKey?: string | boolean;
}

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

const SHARED = ['headers', ...Object.keys(DEFAULT_POLICY)];
export const CLIENT_OPTIONS = ['baseUrl', ...SHARED];
/** Those of `RequestInit` that go to `fetch` as they are. */
export const FETCH_OPTIONS = [
  ...['cache', 'credentials', 'dispatcher', 'duplex', 'integrity', 'keepalive', 'mode', 'priority', 'redirect'],
  ...['referrer', 'referrerPolicy', 'window'],
];
export const REQUEST_OPTIONS = [
  'params',
  'query',
  'json',
  'body',
  'idempotencyKey',
  'signal',
  ...SHARED,
  ...FETCH_OPTIONS,
];

export function requireKnownOptions(options: object, known: readonly string[], call: string): void {
  if (typeof options !== 'object' || options === null) {
    throw new TypeError(`${call}: options must be an object such as { timeout, retries }; got a ${typeof options}`);
  }
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown === undefined) return;
  throw new TypeError(`${call}: there is no option '${unknown}'. The options are ${known.join(', ')}`);
}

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

export function badOption(call: string, name: string, value: unknown, expected: string): Error {
  const shown =
    typeof value === 'string' ? `'${value}'` : isObject(value) ? `a value of the type ${typeof value}` : String(value);
  return new (typeof value === 'number' ? RangeError : TypeError)(`${call}: ${name} must be ${expected}; got ${shown}`);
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
const isObject = (value: unknown): boolean => Object(value) === value;
