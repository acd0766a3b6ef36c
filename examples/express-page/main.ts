// An Express handler that combines two calls, and cancels both when its client leaves.
// Run it with `npx tsx examples/express-page/main.ts`.
import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import type { AddressInfo } from 'node:net';
import express from 'express';
import type { Request, RequestHandler } from 'express';
import { Uni } from 'mutiny-ts';

/** Sends the item of a handler's Uni as JSON. A response that closes early cancels it. */
function route(handler: (request: Request) => Uni<unknown>): RequestHandler {
  return (request, response, next) => {
    const running = handler(request)
      .subscribe()
      .with((body) => response.json(body), next);
    response.on('close', () => running.cancel());
  };
}

const backEnd = new EventEmitter();

/** Stands in for a call to another service. For the id 'slow' it never answers. */
function call(service: string, id: string): Uni<string> {
  const answer = id === 'slow' ? Uni.createFrom().nothing() : Uni.createFrom().item(`${service} of ${id}`);
  return answer
    .onSubscription()
    .invoke(() => backEnd.emit(`${service} started`))
    .onCancellation()
    .invoke(() => backEnd.emit(`${service} cancelled`));
}

const app = express().get(
  '/page/:id',
  route(({ params }) =>
    Uni.zip()
      .unis({ user: call('user', `${params.id}`), orders: call('orders', `${params.id}`) })
      .asRecord(),
  ),
);
const server = app.listen(0, '127.0.0.1');
await once(server, 'listening');
const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/page`;

const page = await (await fetch(`${url}/7`)).json();
console.log(page);
assert.deepEqual(page, { user: 'user of 7', orders: 'orders of 7' });

const client = new AbortController();
const cancels = Promise.all([once(backEnd, 'user cancelled'), once(backEnd, 'orders cancelled')]);
backEnd.once('orders started', () => client.abort());
await assert.rejects(fetch(`${url}/slow`, { signal: client.signal }));
await cancels;
console.log('The client left, and both calls were cancelled.');

server.closeAllConnections();
server.close();
