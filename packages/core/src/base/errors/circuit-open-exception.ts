import { ERROR_BRAND } from '../values/error-brand.js';

/** A circuit breaker refused a call, which was therefore never started. Its `cause` is the failure that opened the breaker. */
export class CircuitOpenException extends Error {
  override readonly name = 'CircuitOpenException';

  constructor(
    /** The time in milliseconds until a probe is let through, 0 while one is under way, or `Infinity` after `isolate()`. */
    readonly retryAfter: number,
    { name, cause }: { readonly name?: string | undefined; readonly cause?: unknown } = {},
  ) {
    super(
      `The circuit${name === undefined ? '' : ` '${name}'`} is open. ${remedy(retryAfter)}`,
      cause === undefined ? undefined : { cause },
    );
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
