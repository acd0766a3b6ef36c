import { hasMethod, RejectedExecutionException } from '@mutiny-ts/core/base';
import type { Duration } from '@mutiny-ts/core/base';
import { guarded, lazy, react } from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';
import type { Entry, GuardTable } from './guard-table.js';
import { Guard, quotedName, refusal } from './guard.js';
import { toPause } from './rate-limiter.js';
import type { RateLimiter } from './rate-limiter.js';

/** Stands for the guard of one key, and finds it anew for each call. Reached through `guards.of(key)`. */
export class KeyedGuard<G extends Guard = Guard> extends Guard {
  private readonly table: GuardTable<unknown, G>;
  private readonly key: unknown;

  /** @internal */
  constructor(table: GuardTable<unknown, G>, key: unknown, name: string | undefined) {
    super(name, 'of(key)');
    this.table = table;
    this.key = key;
  }

  /**
   * The key's guard now, as for reading a breaker's `state`. Do not keep it: an idle key gets a new one. For a new key that has no
   * room, this throws a `RejectedExecutionException`.
   */
  get current(): G {
    const entry = this.table.acquire(this.key);
    if (entry === undefined) throw this.noRoom();
    this.table.release(entry);
    return entry.guard;
  }

  /** Pauses the key's guard if that is a rate limiter, and does nothing to any other. It throws as {@link current} does. */
  pauseFor(duration: Duration): void {
    const millis = toPause(duration);
    const guard: Guard = this.current;
    if (hasMethod(guard, 'pauseFor')) (guard as RateLimiter).pauseFor(millis);
  }

  /** @internal */
  protect<T>(call: UniNode<T>): UniNode<T> {
    return lazy(() => {
      let entry: Entry<unknown, G> | undefined;
      let hasEnded = false;
      const release = (): void => {
        hasEnded = true;
        if (entry) this.table.release(entry);
      };
      // A separate step, since `create` may cancel this call, which must then not hold the key for good.
      const enter = lazy<T>(() => {
        entry = this.table.acquire(this.key);
        if (entry === undefined) return refusal(this, this.noRoom());
        if (hasEnded) release();
        return guarded(call, [entry.guard]);
      });
      return react<T, T>(enter, { onItem: release, onFailure: release, onCancel: release });
    }, call);
  }

  /** @internal It has no state of its own. */
  replaceableIn(): number {
    return 0;
  }

  /** It leaves the key out, which may be a secret. */
  private noRoom(): RejectedExecutionException {
    return new RejectedExecutionException(
      `The GuardPerKey${quotedName(this)} has ${this.table.maxKeys} keys in use, and no room for another. Raise its maxKeys, or use coarser keys`,
    );
  }
}
