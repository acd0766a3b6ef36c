// Real HTTP servers on loopback that misbehave as the plan says. Nothing here uses mutiny-ts.
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { type Fault, plannedFault, type ServiceName } from './plan.js';

export const RETRY_AFTER_SECONDS = 1;

export interface Service {
  readonly name: ServiceName;
  readonly url: string;
  /** The faults served so far. */
  readonly faults: readonly Fault[];
  /** When each request arrived, in milliseconds. */
  readonly arrivals: readonly number[];
  /** How many stalled requests the client has not hung up on. */
  openStalls(): number;
  stop(): void;
}

/** Starts a service that answers `GET /<id>` with `answer(id)` as JSON, whenever the plan lets it. */
export async function startService(name: ServiceName, answer: (id: number) => unknown): Promise<Service> {
  const attemptsByPath = new Map<string, number>();
  const faults: Fault[] = [];
  const arrivals: number[] = [];
  let openStalls = 0;

  const server = createServer(({ url: path = '/', socket }, response) => {
    arrivals.push(performance.now());
    const attempt = (attemptsByPath.get(path) ?? 0) + 1;
    attemptsByPath.set(path, attempt);

    const fault = plannedFault(name, path, attempt);
    if (fault) faults.push(fault);

    switch (fault) {
      case 'error':
        response.writeHead(500).end();
        break;
      case 'throttle':
        response.writeHead(429, { 'retry-after': String(RETRY_AFTER_SECONDS) }).end();
        break;
      case 'reset':
        socket.resetAndDestroy();
        break;
      case 'stall':
        // It never answers: only the client's timeout can end this request.
        openStalls++;
        socket.once('close', () => openStalls--);
        break;
      default:
        response.writeHead(200, { 'content-type': 'application/json' });
        response.end(JSON.stringify(answer(Number(path.slice(1)))));
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  return {
    name,
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    faults,
    arrivals,
    openStalls: () => openStalls,
    stop: () => server.close().closeAllConnections(),
  };
}
