import { cleanUpName, reportRejection, requireFunction } from '@mutiny-ts/core/base';
import type { Scope } from '@mutiny-ts/core/base';
import { defer, onTermination, supplied } from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import type { UniLike } from '../types.js';
import type { Uni } from '../uni-and-multi.js';

/**
 * What to do, exactly once, when a {@link Uni} gives its item, fails or is cancelled. The callback gets `null` for what
 * is absent. If it fails, so does the Uni, with a `CompositeException` if that had failed already; after a cancel, its
 * failure goes to the dropped-failure handler. Reached through `uni.onTermination()`.
 */
export class UniOnTerminate<out T> {
  /** @internal */
  constructor(
    private readonly upstream: UniNode<T>,
    private readonly make: Make,
  ) {}

  /** Calls `callback` before the result goes on, or on cancel. If it throws, the Uni fails. */
  invoke(callback: (item: T | null, failure: unknown, cancelled: boolean) => void): Uni<T> {
    const call = 'onTermination().invoke(callback)';
    const name = cleanUpName(call, requireFunction(callback, call));
    return this.make.uni(
      onTermination(this.upstream, name, (...end) => supplied(() => reportRejection(callback(...end)))),
    );
  }

  /** Holds the result until the Uni or promise of `action` has ended. Its failure fails the Uni. A cancel lets it finish. */
  call(action: (item: T | null, failure: unknown, cancelled: boolean, scope: Scope) => UniLike): Uni<T> {
    const call = 'onTermination().call(action)';
    const name = cleanUpName(call, requireFunction(action, call));
    return this.make.uni(onTermination(this.upstream, name, (...end) => defer((scope) => action(...end, scope), call)));
  }
}
