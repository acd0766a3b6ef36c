import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { natsTransport } from 'mutiny-ts/bus/nats';

// This server hangs up at once. That it is reached shows that the transport has found its client.
const server = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
await once(server, 'listening');
const reached = once(server, 'connection');
await assert.rejects(natsTransport({ servers: `127.0.0.1:${server.address().port}`, stream: 'events' }));
await reached;
server.close();
console.log('dialled');
