/**
 * One rate limit across processes, counted by Redis or Valkey.
 *
 * @module mutiny-ts/redis
 */

export type { RedisClient } from './client.js';
export { RedisRateLimiter } from './redis-rate-limiter.js';
export type { RedisRateLimiterOptions } from './redis-rate-limiter.js';
