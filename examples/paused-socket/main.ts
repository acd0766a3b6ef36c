// Reads a fast socket no faster than a slow loop. Run it with `npx tsx examples/paused-socket/main.ts`.
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { EmittingPublisher, Multi } from 'mutiny-ts';

let pauses = 0;

/** The publisher has no buffer, so the socket flows only while there is demand. */
function chunksOf(socket: Socket): Multi<Buffer> {
  const publisher = EmittingPublisher.create<Buffer>();
  socket.pause().on('data', (chunk) => {
    publisher.emit(chunk);
    if (publisher.hasRequests()) return;
    socket.pause();
    pauses++;
  });
  socket.on('end', () => publisher.complete());
  socket.on('error', (error) => publisher.fail(error));
  publisher.onRequest(() => socket.resume());
  publisher.onCancel(() => socket.destroy());
  return Multi.createFrom().publisher(publisher);
}

const sent = randomBytes(8 * 1024 * 1024);
const server = createServer((peer) => {
  peer.end(sent);
  server.close();
});
await once(server.listen(0, '127.0.0.1'), 'listening');
const { address, port } = server.address() as AddressInfo;

const received: Buffer[] = [];
for await (const chunk of chunksOf(connect(port, address))) {
  await sleep(2); // Stands in for a slow disk.
  received.push(chunk);
}

console.log(`${received.length} chunks, and the socket was paused ${pauses} times`);
assert.ok(Buffer.concat(received).equals(sent), 'every byte arrived, in order');
assert.ok(pauses > 0, 'the slow loop paused the socket');
console.log('All checks passed.');
