import { parseRetryAfter, Uni } from 'mutiny-ts';
import type { Service } from './services.js';
import { explain, type Log } from './timeline.js';

export class HttpError extends Error {
  override name = 'HttpError';

  constructor(
    readonly status: number,
    readonly headers: Headers,
  ) {
    super(`HTTP ${status}`);
  }
}

async function fetchJson<T>(url: string, signal: AbortSignal): Promise<T> {
  const response = await fetch(url, { signal });
  // Reading the body of a failed response too frees its connection for the next request.
  const body = await response.text();
  if (!response.ok) throw new HttpError(response.status, response.headers);
  return JSON.parse(body);
}

/**
 * One call that survives a flaky service. Nothing is sent until the Uni is awaited.
 *
 * The timeout stands above the retry, so each attempt gets a second of its own. When that is up, `signal` aborts and
 * `fetch` hangs up. Each retry then runs everything above it again, and waits as long as a `Retry-After` asks.
 */
export function get<T>(service: Service, id: number, log: Log = () => {}): Uni<T> {
  const note = (event: string) => log(`${service.name}/${id}`, event);

  // prettier-ignore
  return Uni.createFrom().promise(({ signal }) => fetchJson<T>(`${service.url}/${id}`, signal))
    .ifNoItem().after('1s').fail()
    .onFailure().retry()
      .withBackOff('50ms', '1s')
      .withJitter(0.5)
      .withRetryAfter((failure) =>
        failure instanceof HttpError ? parseRetryAfter(failure.headers.get('retry-after')) : undefined)
      .onRetry(({ failure, retry, delay }) =>
        note(`attempt ${retry + 1}: ${explain(failure)}, waiting ${Math.round(delay)} ms`))
      .atMost(3)
    .onItem().invoke(() => note('answered'))
    .onFailure().invoke((failure) => note(`last attempt: ${explain(failure)}, giving up`));
}
