import { HttpClient } from 'mutiny-ts/http';
import type { HttpClientOptions } from 'mutiny-ts/http';
import { clock } from '../../../groups/test/support/virtual-time.js';

/** A client with no network, whose `fetch` ignores the signal. `times` has the virtual time of each attempt. */
export function scripted(respond: (attempt: number) => Response | Promise<Response>, options?: HttpClientOptions) {
  const start = clock.now();
  const times: number[] = [];
  const sent: (RequestInit & { url: string; headers: Headers })[] = [];
  const api = new HttpClient({
    baseUrl: 'http://service.invalid',
    fetch: async (url, init) => (
      sent.push({ ...init, url, headers: new Headers(init.headers) }),
      respond(times.push(clock.now() - start))
    ),
    ...options,
  });
  return { api, times, sent };
}

export const status = (code: number, headers = {}) => new Response(null, { status: code, headers });

/** A body that gives one chunk for each read, and then ends as `end` does. */
export function bodyOf(chunks: readonly (string | Uint8Array)[], end: 'close' | 'reset' | 'stall' = 'close') {
  const state = { reads: 0, isCancelled: false };
  const stream = new ReadableStream<Uint8Array>(
    {
      pull(controller) {
        if (state.reads < chunks.length) controller.enqueue(Buffer.from(chunks[state.reads++]));
        else if (end === 'close') controller.close();
        else if (end === 'reset') controller.error(new TypeError('terminated'));
      },
      cancel: () => void (state.isCancelled = true),
    },
    { highWaterMark: 0 },
  );
  return { response: new Response(stream), state };
}
