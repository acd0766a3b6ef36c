import { once } from 'node:events';
import * as http from 'node:http';
import * as http2 from 'node:http2';
import type { Readable } from 'node:stream';
import { lines, Multi } from 'mutiny-ts';
import { IoMulti } from 'mutiny-ts/node';
import { closed, failureOf, list, listen } from './support.js';

describe.each<[string, (stream: Readable) => Multi<Buffer>]>([
  ['IoMulti.fromStream', (stream) => IoMulti.fromStream(stream)],
  ['createFrom().iterable', (stream) => Multi.createFrom().iterable<Buffer>(stream)],
])('a cancel of %s', (_, read) => {
  const parse = (body: Readable) =>
    failureOf(
      list(
        read(body)
          .plug(lines())
          .map((line) => JSON.parse(line)),
      ),
    );

  it.each(['end', 'write'] as const)('lets the server answer a request sent with %s()', async (send) => {
    const server = http.createServer(async (request, response) => {
      await parse(request);
      response.writeHead(400, { client: request.socket.remoteAddress }).end();
    });
    const request = http.request({ host: '127.0.0.1', port: await listen(server), method: 'POST', agent: false });
    request[send]('oops\n');
    const [response] = await once(request, 'response');
    response.destroy();
    server.close();
    expect([response.statusCode, response.headers.client]).toEqual([400, '127.0.0.1']);
  });

  it('lets the server answer an HTTP/2 request', async () => {
    const server = http2.createServer(async (request, response) => {
      await parse(request);
      response.writeHead(400).end();
    });
    const session = http2.connect(`http://127.0.0.1:${await listen(server)}`);
    const request = session.request({ ':method': 'POST' });
    request.write('oops\n');
    const [headers] = await once(request, 'response');
    session.destroy();
    server.close();
    expect(headers[':status']).toBe(400);
  });

  it("closes the connection of a client's response", async () => {
    const server = http.createServer((_request, response) => response.write('oops\n'));
    const [response] = await once(
      http.get({ host: '127.0.0.1', port: await listen(server), agent: false }),
      'response',
    );
    await Promise.all([closed(response.socket), parse(response)]);
    server.close();
  });
});
