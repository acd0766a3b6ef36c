import { cleanUpName, requireFunction, requireObserver } from '@mutiny-ts/core/base';
import type { Scope } from '@mutiny-ts/core/base';
import { OnCancellation } from '@mutiny-ts/core/multi';
import type { Source } from '@mutiny-ts/core/multi';
import { defer, supplied } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import type { UniLike } from '../types.js';
import type { Multi } from '../uni-and-multi.js';

/**
 * What to do when a {@link Multi} is cancelled before its end. The source is cancelled first.
 * Reached through `multi.onCancellation()`.
 */
export class MultiOnCancel<out T> {
  /** @internal */
  constructor(
    private readonly upstream: Source<T>,
    private readonly make: Make,
  ) {}

  /** Calls `callback` once, on cancel. What it throws goes to the dropped-failure handler. */
  invoke(callback: () => void): Multi<T> {
    const call = 'onCancellation().invoke(callback)';
    const finalizer = supplied(requireObserver(callback, call));
    return this.make.multi(new OnCancellation(this.upstream, cleanUpName(call, callback), finalizer));
  }

  /** Runs the Uni or promise of `action` on cancel. Later clean-ups wait for it. Its failure goes to the dropped-failure handler. */
  call(action: (scope: Scope) => UniLike): Multi<T> {
    const call = 'onCancellation().call(action)';
    const finalizer = defer(requireFunction(action, call), call);
    return this.make.multi(new OnCancellation(this.upstream, cleanUpName(call, action), finalizer));
  }
}
