// Streams server-sent events until the client leaves. Run it with `npx tsx examples/event-stream/main.ts`.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer, get } from 'node:http';
import type { AddressInfo } from 'node:net';
import { lines, Multi } from 'mutiny-ts';
import { IoMulti } from 'mutiny-ts/node';

let working = 0;
const events = Multi.createFrom()
  .ticks()
  .every('20ms')
  .onOverflow()
  .drop() // A slow client misses ticks.
  .onSubscription()
  .invoke(() => working++)
  .onCancellation()
  .invoke(() => working--)
  .map((tick) => `data: ${tick}\n\n`);

const server = createServer((_request, response) => {
  response.writeHead(200, { 'content-type': 'text/event-stream' });
  // The events never end, so the outcome is a failure: the response closes early, which cancels the ticks.
  IoMulti.toStream(events, response)
    .subscribe()
    .with(
      () => {},
      () => {
        console.log('server: the client left');
        server.close();
      },
    );
});
await once(server.listen(0, '127.0.0.1'), 'listening');
const closed = once(server, 'close');

const [response] = await once(get(`http://127.0.0.1:${(server.address() as AddressInfo).port}`), 'response');
assert.equal(working, 1, 'the work began with the request');
const received = await IoMulti.fromStream(response)
  .plug(lines())
  .filter((line) => line.startsWith('data:'))
  .invoke((line) => console.log(`client: ${line}`))
  .select()
  .first(3) // Cancels, which closes the connection.
  .collect()
  .asList();

await closed;
assert.deepEqual(received, ['data: 0', 'data: 1', 'data: 2']);
assert.equal(working, 0, 'the work stopped when the client left');
console.log('All checks passed.');
