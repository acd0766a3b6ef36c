import { ERROR_BRAND } from '../values/error-brand.js';

/** A bulkhead or a rate limiter had no room for a call, which was therefore never started. */
export class RejectedExecutionException extends Error {
  override readonly name = 'RejectedExecutionException';

  /** @internal */
  get [ERROR_BRAND](): string {
    return 'RejectedExecutionException';
  }
}
