import { ERROR_BRAND } from '../values/error-brand.js';

/** A bulkhead or a rate limiter had no room for a call, which was therefore never started. */
export class RejectedExecutionException extends Error {
  override readonly name = 'RejectedExecutionException';
  /** If a rate limiter refused the call because it is paused, the milliseconds until the pause ends. */
  declare readonly retryAfter?: number;

  /** @internal */
  get [ERROR_BRAND](): string {
    return 'RejectedExecutionException';
  }
}
