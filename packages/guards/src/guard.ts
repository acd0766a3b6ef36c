import { advice } from '@mutiny-ts/core/base';
import type { UniNode } from '@mutiny-ts/core/uni';

/**
 * Decides whether, and when, a call may start. One guard is shared by all calls to one service: see `uni.guardedBy`.
 */
export abstract class Guard {
  // TypeScript compares types by shape, so without a property of its own, any object would count as a `Guard`.
  declare private readonly isGuard: true;

  /** @internal */
  abstract protect<T>(call: UniNode<T>): UniNode<T>;
}

/** Puts `call` behind the guards, with the first one outermost. */
export function guarded<T>(call: UniNode<T>, guards: readonly Guard[]): UniNode<T> {
  let node = call;
  // An empty list is checked as one missing guard.
  for (let i = Math.max(guards.length - 1, 0); i >= 0; i--) {
    if (!(guards[i] instanceof Guard)) {
      const expected = 'a CircuitBreaker, a Bulkhead or a RateLimiter';
      throw new TypeError(advice(guards[i], expected, 'guardedBy(...guards)', 'each guard'));
    }
    node = guards[i].protect(node);
  }
  return node;
}
