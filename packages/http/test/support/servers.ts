import { EventEmitter, once } from 'node:events';
import { createServer } from 'node:http';
import type { IncomingHttpHeaders, Server, ServerResponse } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import { text } from 'node:stream/consumers';
import type { Multi, Uni } from 'mutiny-ts';
import { HttpClient } from 'mutiny-ts/http';
import type { HttpClientOptions } from 'mutiny-ts/http';
import { clock } from '../../../groups/test/support/virtual-time.js';

export { clock, useVirtualTime } from '../../../groups/test/support/virtual-time.js';

export type Answer = (response: ServerResponse) => void;

/** A whole answer has no keep-alive, so that an open socket is an open body. */
export const answer =
  (status: number, body: string | Uint8Array = '', headers = {}): Answer =>
  (response) =>
    response.writeHead(status, { connection: 'close', ...headers }).end(body);
export const reset: Answer = (response) => response.socket!.resetAndDestroy();
export const stall: Answer = () => {};
/** Sends the start of a body, and never its end. */
export const unfinished =
  (status: number, start: string, headers = {}): Answer =>
  (response) =>
    response.writeHead(status, headers).write(start);
export const cutOff =
  (start: string): Answer =>
  (response) =>
    response.write(start, () => response.destroy());
/** Sends a byte on each turn of the event loop. */
export const trickle =
  (body: string): Answer =>
  async (response) => {
    response.setHeader('connection', 'close');
    for (const byte of Buffer.from(body)) await turn(response.write(Uint8Array.of(byte)));
    response.end();
  };

// That is where the library reports a failure that has nobody left to tell.
beforeEach(() => void jest.spyOn(console, 'error').mockClear());
afterEach(() => expect(console.error).not.toHaveBeenCalled());

const servers: Server[] = [];
afterEach(() => servers.splice(0).forEach((server) => server.close().closeAllConnections()));

/** A loopback server that gives `answers` in turn, and then repeats the last. */
export async function serve(...answers: Answer[]) {
  const requests: {
    method: string;
    url: string;
    headers: IncomingHttpHeaders;
    body: string;
    response: ServerResponse;
  }[] = [];
  // Only those that carried a request: after an abort, the host opens a spare one.
  const sockets = new Set<Socket>();
  const changes = new EventEmitter();
  const server = createServer(async (request, response) => {
    const { socket, method = '', url = '', headers } = request;
    sockets.add(socket.on('close', () => (sockets.delete(socket), changes.emit('change'))));
    const count = requests.push({ method, url, headers, body: await text(request).catch(() => ''), response });
    answers[Math.min(count, answers.length) - 1](response);
    changes.emit('change');
  });
  servers.push(server);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const until = async (holds: () => boolean) => {
    while (!holds()) await once(changes, 'change');
  };
  let responses = 0;
  const counting = (href: string, init: RequestInit) =>
    fetch(href, init).then((response) => (responses++, changes.emit('change'), response));
  return {
    url,
    requests,
    client: (options?: HttpClientOptions) => new HttpClient({ baseUrl: url, backOff: 0, fetch: counting, ...options }),
    received: (count: number) => until(() => requests.length >= count),
    /** Waits until the client has had the headers of `count` responses, and has acted on them. */
    answered: (count: number) => until(() => responses >= count).then(turn),
    /** A socket that is left open makes the test run out of time here. */
    openSocketsFallTo: (count: number) => until(() => sockets.size <= count),
  };
}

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

export const turn = (_?: unknown) => new Promise<void>((resolve) => setImmediate(resolve));
export const listOf = <T>(multi: Multi<T>): Promise<T[]> => multi.collect().asList().toPromise();
export const failureOf = (call: Uni<unknown> | Promise<unknown>): Promise<any> =>
  Promise.resolve(call).then(
    (item) => Promise.reject(new Error(`Expected a failure; got ${String(item)}`)),
    (failure) => failure,
  );

/** Runs `call` through an hour of virtual time, and gives its item or its failure. */
export async function played(call: Uni<unknown> | Promise<unknown>): Promise<any> {
  const outcome = Promise.resolve(call).catch((failure) => failure);
  await turn();
  await clock.advanceBy('1h');
  return outcome;
}

/** Subscribes, and leaves the demand to the test. */
export function watch<T>(multi: Multi<T>, demand: number) {
  const seen = { items: [] as T[], end: undefined as unknown, request(_count: number) {}, cancel() {} };
  multi.subscribe().withSubscriber({
    onSubscribe(subscription) {
      seen.request = (count) => subscription.request(count);
      seen.cancel = () => subscription.cancel();
      if (demand > 0) subscription.request(demand);
    },
    onItem: (item: T) => void seen.items.push(item),
    onFailure: (failure: unknown) => void (seen.end = failure),
    onCompletion: () => void (seen.end = 'completed'),
  });
  return seen;
}

export const STREAMS = ['asChunks', 'asLines', 'asEvents'] as const;
export const ENDINGS = ['asJson', 'asText', 'asBytes', 'discardBody', 'asResponse', ...STREAMS] as const;

/** Any ending, as one result. */
export function ended(request: ReturnType<HttpClient['get']>, ending: (typeof ENDINGS)[number]): Uni<unknown> {
  const result = request[ending]();
  return 'collect' in result ? result.collect().asList() : result;
}
