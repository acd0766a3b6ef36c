import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createRequire } from 'node:module';
import { Uni } from 'mutiny-ts';
import { HttpClient, HttpError, isTransient } from 'mutiny-ts/http';

assert.equal(createRequire(import.meta.url)('mutiny-ts/http').HttpClient, HttpClient);

let attempts = 0;
const server = createServer(({ url, socket }, response) => {
  if (url === '/reset') socket.destroy();
  else if (url === '/feed')
    response.writeHead(200, { 'content-type': 'text/event-stream' }).end('id: 1\ndata: café\n\n');
  else if (url === '/users/7') response.writeHead(++attempts < 3 ? 503 : 200).end(JSON.stringify({ attempts }));
  else response.writeHead(404).end('no such path');
});
await once(server.listen(0, '127.0.0.1'), 'listening');

try {
  const api = new HttpClient({ baseUrl: `http://127.0.0.1:${server.address().port}`, backOff: '1ms' });
  const user = api.get('/users/:id', { params: { id: 7 } }).asJson();
  assert.ok(user instanceof Uni);
  assert.deepEqual(await user, { attempts: 3 });
  assert.deepEqual(await api.get('/feed').asEvents().collect().asList(), [{ type: 'message', data: 'café', id: '1' }]);

  const failureOf = (path) =>
    api
      .get(path)
      .asText()
      .onFailure()
      .recoverWithItem((failure) => failure);
  const missing = await failureOf('/missing');
  assert.ok(missing instanceof HttpError);
  assert.deepEqual([missing.status, missing.body], [404, 'no such path']);
  // Each host has its own error for a lost connection.
  const reset = await failureOf('/reset');
  assert.ok(isTransient(reset), `a lost connection must be transient; got ${reset}`);
} finally {
  server.close();
  server.closeAllConnections();
}
console.log('called');
