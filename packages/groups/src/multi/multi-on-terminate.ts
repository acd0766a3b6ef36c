import { cleanUpName, reportRejection, requireFunction } from '@mutiny-ts/core/base';
import type { Scope } from '@mutiny-ts/core/base';
import { OnTermination } from '@mutiny-ts/core/multi';
import type { Source } from '@mutiny-ts/core/multi';
import { defer, supplied } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import type { UniLike } from '../types.js';
import type { Multi } from '../uni-and-multi.js';

/**
 * What to do, exactly once, when a {@link Multi} completes, fails or is cancelled. `failure` is `null` unless it failed.
 * If the callback fails, so does the stream, with a `CompositeException` if that had failed already; after a cancel, its
 * failure goes to the dropped-failure handler. Reached through `multi.onTermination()`.
 */
export class MultiOnTerminate<out T> {
  /** @internal */
  constructor(
    private readonly upstream: Source<T>,
    private readonly make: Make,
  ) {}

  /** Calls `callback` before the end goes on, or on cancel. If it throws, the stream fails. */
  invoke(callback: (failure: unknown, cancelled: boolean) => void): Multi<T> {
    const call = 'onTermination().invoke(callback)';
    const name = cleanUpName(call, requireFunction(callback, call));
    return this.make.multi(
      new OnTermination(this.upstream, name, (...end) => supplied(() => reportRejection(callback(...end)))),
    );
  }

  /** Holds the end until the Uni or promise of `action` has ended. Its failure fails the stream. A cancel lets it finish. */
  call(action: (failure: unknown, cancelled: boolean, scope: Scope) => UniLike): Multi<T> {
    const call = 'onTermination().call(action)';
    const name = cleanUpName(call, requireFunction(action, call));
    return this.make.multi(
      new OnTermination(this.upstream, name, (...end) => defer((scope) => action(...end, scope), call)),
    );
  }
}
