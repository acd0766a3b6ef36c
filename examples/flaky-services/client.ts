import type { Uni } from 'mutiny-ts';
import { HttpClient } from 'mutiny-ts/http';
import type { Service } from './services.js';
import { explain, type Log } from './timeline.js';

/**
 * One call that survives a flaky service. Nothing is sent until the Uni is awaited.
 *
 * Each attempt gets a second, and then the client hangs up. It retries a timeout, a lost connection, a 500 and a 429, and
 * waits as long as a `Retry-After` asks.
 */
export function get<T>(service: Service, id: number, log: Log = () => {}): Uni<T> {
  const note = (event: string) => log(`${service.name}/${id}`, event);
  const api = new HttpClient({ baseUrl: service.url, timeout: '1s', retries: 3, backOff: '50ms' });

  // prettier-ignore
  return api.get('/:id', { params: { id }, fetch: loggingFetch(note) }).asJson<T>()
    .onFailure().invoke((failure) => note(`giving up: ${explain(failure)}`));
}

/** The client calls its `fetch` once for each attempt, so this sees how each one ends, and the wait before the next. */
function loggingFetch(note: (event: string) => void) {
  let attempts = 0;
  let lastEnd = 0;

  return async (url: string, init: RequestInit): Promise<Response> => {
    const wait = attempts === 0 ? '' : `, after waiting ${Math.round(performance.now() - lastEnd)} ms`;
    const attempt = ++attempts;
    try {
      const response = await fetch(url, init);
      note(`attempt ${attempt}: HTTP ${response.status}${wait}`);
      return response;
    } catch (failure) {
      note(`attempt ${attempt}: ${explain(failure)}${wait}`);
      throw failure;
    } finally {
      lastEnd = performance.now();
    }
  };
}
