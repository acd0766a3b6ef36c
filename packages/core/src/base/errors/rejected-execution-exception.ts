/** A bulkhead or a rate limiter had no room for a call, which was therefore never started. */
export class RejectedExecutionException extends Error {
  override readonly name = 'RejectedExecutionException';
}
