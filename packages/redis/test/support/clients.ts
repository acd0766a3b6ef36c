import { Redis } from 'ioredis';
import type { RedisClient } from 'mutiny-ts/redis';
import { createClient } from 'redis';

export const PACKAGES = ['redis', 'ioredis'] as const;
export type Package = (typeof PACKAGES)[number];

export interface Connection {
  readonly client: RedisClient;
  /** Resolves once the server answers, also after a restart. */
  ping(): Promise<unknown>;
  close(): void;
}

const host = '127.0.0.1';
const RECONNECT_AFTER = 50;

/** A client with its package's defaults, except that it reconnects without a growing delay. */
export async function connect(from: Package, port: number): Promise<Connection> {
  if (from === 'redis') {
    const client = createClient({ socket: { host, port, reconnectStrategy: RECONNECT_AFTER } });
    await client.on('error', () => {}).connect();
    return { client, ping: () => client.ping(), close: () => client.destroy() };
  }
  const client = new Redis({
    host,
    port,
    lazyConnect: true,
    retryStrategy: () => RECONNECT_AFTER,
    disconnectTimeout: 0,
  });
  await client.on('error', () => {}).connect();
  return { client, ping: () => client.ping(), close: () => client.disconnect() };
}
