import { ERROR_BRAND } from '../values/error-brand.js';

/** A circuit breaker refused a call, which was therefore never started. */
export class CircuitOpenException extends Error {
  override readonly name = 'CircuitOpenException';

  constructor(
    /** The time in milliseconds until a probe is let through, 0 while one is under way, or `Infinity` after `isolate()`. */
    readonly retryAfter: number,
  ) {
    super(`The circuit is open. ${remedy(retryAfter)}`);
  }

  /** @internal */
  get [ERROR_BRAND](): string {
    return 'CircuitOpenException';
  }
}

function remedy(retryAfter: number): string {
  if (retryAfter === Infinity) return 'It stays open until reset() is called';
  return retryAfter > 0 ? `Try again in ${Math.ceil(retryAfter)} ms` : 'A probe is under way';
}
