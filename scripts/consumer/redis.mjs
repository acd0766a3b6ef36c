import { Uni } from 'mutiny-ts';
import { RedisRateLimiter } from 'mutiny-ts/redis';

// Stands in for a server that grants one permit.
const grant = async () => [1, 0, 0, 0, 0];
const limiter = new RedisRateLimiter({ client: { eval: grant, evalsha: grant }, name: 'api', permits: 1, per: '1h' });
console.log(await Uni.createFrom().item('limited').guardedBy(limiter));
