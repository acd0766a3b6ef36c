import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { LIMIT } from './limit.js';

export interface Service {
  readonly url: string;
  readonly counts: { served: number; refused: number };
  close(): void;
}

/** Stands in for a partner's API, which answers 429 past its limit. */
export async function startService(): Promise<Service> {
  const counts = { served: 0, refused: 0 };
  let recent: number[] = [];
  const server = createServer((_request, response) => {
    const now = performance.now();
    recent = recent.filter((arrival) => arrival > now - LIMIT.per);
    if (recent.length < LIMIT.permits) {
      recent.push(now);
      counts.served++;
      response.end('42');
    } else {
      counts.refused++;
      response.writeHead(429, { 'retry-after': '1' }).end();
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, counts, close: () => server.close() };
}
