import { expectTypeOf } from 'expect-type';
import type { Cluster, Redis } from 'ioredis';
import type { RateLimiter, Uni } from 'mutiny-ts';
import { RedisRateLimiter } from 'mutiny-ts/redis';
import { createClient, createClientPool, createCluster } from 'redis';

// Checked by the compiler, never run.

declare const ioredis: Redis;
declare const ioredisCluster: Cluster;
declare const local: RateLimiter;
declare const price: Uni<number>;
const limit = { name: 'partner', permits: 100, per: '1s' } as const;

export async function theClientsOfBothPackagesAreAccepted() {
  new RedisRateLimiter({ ...limit, client: ioredis });
  new RedisRateLimiter({ ...limit, client: ioredisCluster });
  new RedisRateLimiter({ ...limit, client: createClient() });
  new RedisRateLimiter({ ...limit, client: await createClient({ RESP: 2 }).connect() });
  new RedisRateLimiter({ ...limit, client: createClientPool() });
  new RedisRateLimiter({ ...limit, client: createCluster({ rootNodes: [] }) });
}

export function itIsAGuardLikeTheOthers() {
  const limiter = new RedisRateLimiter({ ...limit, client: ioredis, whenUnavailable: local });
  expectTypeOf(price.guardedBy(limiter)).toEqualTypeOf<Uni<number>>();
}

export function theWrongOptionsDoNotCompile() {
  // @ts-expect-error The promise of a client must be awaited.
  new RedisRateLimiter({ ...limit, client: createClient().connect() });
  // @ts-expect-error An address is not a client.
  new RedisRateLimiter({ ...limit, client: 'redis://localhost' });
  // @ts-expect-error Without a name, no other process could share the limit.
  new RedisRateLimiter({ client: ioredis, permits: 100, per: '1s' });
  // @ts-expect-error It takes a guard, not a function that makes one.
  new RedisRateLimiter({ ...limit, client: ioredis, whenUnavailable: () => local });
}
