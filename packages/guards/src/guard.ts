import { observers, ownFailure, requireString } from '@mutiny-ts/core/base';
import { failed, IS_OWN_GUARD, PROTECT, toForeignUni, toNode } from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';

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
  get [IS_OWN_GUARD](): true {
    return true;
  }

  /** @internal */
  [PROTECT](call: unknown): unknown {
    return toForeignUni(this.protect(toNode(call, '')));
  }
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
