import { CompositeException } from './composite-exception.js';

class StandIn extends Error {}

/** What the chain carries on with when the handler of `original` threw. A rethrow adds nothing. */
export function withThrown(original: unknown, thrown: unknown): unknown {
  const isRethrow = Object.is(original, thrown) || (original == null && thrown instanceof StandIn);
  return isRethrow ? original : new CompositeException([original, thrown]);
}

/** One collected failure is delivered as itself. */
export function collected(failures: readonly unknown[]): unknown {
  return failures.length === 1 ? failures[0] : new CompositeException(failures);
}

/** In an `(item, failure)` callback null means "no failure", so a failure that is null needs a stand-in. */
export function visible(failure: unknown): unknown {
  return failure ?? new StandIn(`The source failed with ${String(failure)}`);
}
