// Guards decide whether, and when, a call may start. Other packages import it through this file.

export { AdmissionQueue } from './admission-queue.js';
export { Bulkhead } from './bulkhead.js';
export type { BulkheadOptions } from './bulkhead.js';
export { CircuitBreaker } from './circuit-breaker.js';
export type { CircuitBreakerOptions, CircuitState } from './circuit-breaker.js';
export { GuardPerKey } from './guard-per-key.js';
export type { GuardPerKeyOptions } from './guard-per-key.js';
export { Guard, quotedName } from './guard.js';
export type { KeyedGuard } from './keyed-guard.js';
export { limitReached, RateLimiter, toPause } from './rate-limiter.js';
export type { RateLimiterOptions } from './rate-limiter.js';
