import type { BackOffPolicy, Duration, Guard, RetryBudget } from '@mutiny-ts/groups';
import { DEFAULT_POLICY } from './policy.js';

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
  /** Goes before the name of each call, as in `users GET /:id`. It tells the services apart in timeouts, spans and metrics. */
  readonly name?: string;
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

const SHARED = ['headers', ...Object.keys(DEFAULT_POLICY)];
export const CLIENT_OPTIONS = ['baseUrl', 'name', ...SHARED];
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
