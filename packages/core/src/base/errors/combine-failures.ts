import { CompositeException } from './composite-exception.js';
import { ownFailure } from './own-failures.js';

class StandIn extends Error {}

/**
 * The failure to go on with when the handler of `original` threw: both combined, or just `original` if it was
 * rethrown.
 */
export function withThrown(original: unknown, thrown: unknown): unknown {
  const isRethrow = Object.is(original, thrown) || (original == null && thrown instanceof StandIn);
  return isRethrow ? original : ownFailure(new CompositeException([original, thrown]));
}

/** Combines failures into one. A single failure is returned as it is, without a wrapper. */
export function collected(failures: readonly unknown[]): unknown {
  return failures.length === 1 ? failures[0] : ownFailure(new CompositeException(failures));
}

/** In an `(item, failure)` callback null means "no failure", so a failure that is null needs a stand-in. */
export function visible(failure: unknown): unknown {
  return failure ?? new StandIn(`The source failed with ${String(failure)}`);
}
