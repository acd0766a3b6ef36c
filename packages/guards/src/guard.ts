import { advice, hasMethod, observers, ownFailure, requireString } from '@mutiny-ts/core/base';
import { failed, toForeignUni, toNode } from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';

/** How a copy of the library asks another copy's guard to protect a call. Both pass Unis by their public shape alone. */
const PROTECT = Symbol.for('mutiny-ts.protect');

/**
 * Decides whether, and when, a call may start. One guard is shared by all calls to one service: see `uni.guardedBy`.
 */
export abstract class Guard {
  // TypeScript compares types by shape, so without a property of its own, any object would count as a `Guard`.
  declare private readonly isGuard: true;

  /** @internal Not `name`, which a user's subclass may have for itself. */
  readonly guardName: string | undefined;

  /** @internal */
  constructor(name: string | undefined, call: string) {
    this.guardName = name === undefined ? undefined : requireString(name, call, 'name');
  }

  /** @internal */
  abstract protect<T>(call: UniNode<T>): UniNode<T>;

  /**
   * @internal How many milliseconds remain until a new guard could take this one's place, if no call comes: 0 if one could now,
   * and `Infinity` if time alone will not get it there. `idleFor` is the time since its last call ended.
   */
  abstract replaceableIn(idleFor: number): number;

  /** @internal */
  [PROTECT](call: unknown): unknown {
    return toForeignUni(this.protect(toNode(call, '')));
  }
}

/** Puts `call` behind the guards, with the first one outermost. */
export function guarded<T>(call: UniNode<T>, guards: readonly Guard[]): UniNode<T> {
  let node = call;
  // An empty list is checked as one missing guard.
  for (let i = Math.max(guards.length - 1, 0); i >= 0; i--) node = behind(guards[i], node);
  return node;
}

function behind<T>(guard: unknown, call: UniNode<T>): UniNode<T> {
  if (guard instanceof Guard) return guard.protect(call);
  return toNode(requireGuard(guard, 'guardedBy(...guards)', 'each guard')[PROTECT](toForeignUni(call)), '');
}

/** Accepts a guard of another copy of the library too. */
export function requireGuard(guard: unknown, call: string, parameter: string): Guard {
  if (hasMethod(guard, PROTECT)) return guard as Guard;
  const expected = hasMethod(guard, 'of')
    ? 'the guard of one key, as from guards.of(key)'
    : 'a CircuitBreaker, a Bulkhead or a RateLimiter';
  throw new TypeError(advice(guard, expected, call, parameter));
}

/** Fails a call that `guard` does not let start. */
export function refusal(guard: Guard, failure: Error): UniNode<never> {
  noteRefusal(guard, failure);
  return failed(failure);
}

export function noteRefusal(guard: Guard, failure: Error): void {
  ownFailure(failure);
  observers.tell?.({ type: 'refused', name: guard.guardName, guard, failure });
}

/** The guard's name as it follows a noun in a message, or nothing. */
export function quotedName(guard: Guard): string {
  const { guardName } = guard;
  return guardName === undefined ? '' : ` '${guardName}'`;
}
