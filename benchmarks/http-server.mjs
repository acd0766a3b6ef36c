// The server of http.mjs. It has a process of its own, so that its work is not counted as the client's.
import { createServer } from 'node:http';

const server = createServer(({ url }, response) => {
  const id = Number(url.slice('/users/'.length));
  response.setHeader('content-type', 'application/json').end(JSON.stringify({ id, name: 'Ada', city: 'Leeds' }));
});
server.keepAliveTimeout = 60_000;
server.listen(0, '127.0.0.1', () => process.send(server.address().port));
process.on('disconnect', () => process.exit());
