import { CompositeException } from './composite-exception.js';

/** What the chain carries on with when the handler of `original` threw. A rethrow adds nothing. */
export function withThrown(original: unknown, thrown: unknown): unknown {
  return Object.is(original, thrown) ? original : new CompositeException([original, thrown]);
}

/** One collected failure is delivered as itself. */
export function collected(failures: readonly unknown[]): unknown {
  return failures.length === 1 ? failures[0] : new CompositeException(failures);
}

/** In an `(item, failure)` callback null means "no failure", so a failure that is null needs a stand-in. */
export function visible(failure: unknown): unknown {
  return failure ?? new Error(`The source failed with ${String(failure)}`);
}
