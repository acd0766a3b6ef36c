import { EventEmitter, once } from 'node:events';
import { createServer } from 'node:http';
import type { IncomingHttpHeaders, Server, ServerResponse } from 'node:http';
import type { AddressInfo, Socket } from 'node:net';
import { text } from 'node:stream/consumers';
import { HttpClient } from 'mutiny-ts/http';
import type { HttpClientOptions } from 'mutiny-ts/http';
import { turn } from './outcomes.js';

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
    for (const byte of Buffer.from(body)) {
      response.write(Uint8Array.of(byte));
      await turn();
    }
    response.end();
  };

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
