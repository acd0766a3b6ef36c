import { advice } from '../../base/checks/checks.js';
import { hasMethod } from '../../base/values/shapes.js';
import { toForeignUni } from '../edge.js';
import type { UniNode } from '../node.js';
import { toNode } from '../to-node.js';

// All that a Uni knows of guards. The guards themselves are in a bundle only if the program makes one.

/** How a copy of the library asks another copy's guard to protect a call. Both pass Unis by their public shape alone. */
export const PROTECT = Symbol.for('mutiny-ts.protect');

/** Not a registered symbol, so only the guards of this copy have it. They take a node as it is. */
export const IS_OWN_GUARD = Symbol('own guard');

interface AnyGuard {
  readonly [IS_OWN_GUARD]?: true;
  protect<T>(call: UniNode<T>): UniNode<T>;
  [PROTECT](call: unknown): unknown;
}

/** Puts `call` behind the guards, with the first one outermost. */
export function guarded<T>(call: UniNode<T>, guards: readonly AnyGuard[]): UniNode<T> {
  let node = call;
  // An empty list is checked as one missing guard.
  for (let i = Math.max(guards.length - 1, 0); i >= 0; i--) node = behind(guards[i], node);
  return node;
}

function behind<T>(guard: AnyGuard | undefined, call: UniNode<T>): UniNode<T> {
  if (guard?.[IS_OWN_GUARD] === true) return guard.protect(call);
  return toNode(requireGuard(guard, 'guardedBy(...guards)', 'each guard')[PROTECT](toForeignUni(call)), '');
}

/** Accepts a guard of another copy of the library too. */
export function requireGuard<G extends AnyGuard>(guard: G | undefined, call: string, parameter: string): G {
  if (hasMethod(guard, PROTECT)) return guard as G;
  const expected = hasMethod(guard, 'of')
    ? 'the guard of one key, as from guards.of(key)'
    : 'a CircuitBreaker, a Bulkhead or a RateLimiter';
  throw new TypeError(advice(guard, expected, call, parameter));
}
