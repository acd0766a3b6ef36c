import { cleanUpName, requireFunction, requireObserver } from '@mutiny-ts/core/base';
import type { Scope } from '@mutiny-ts/core/base';
import { defer, onCancellation, releaseLateItem, supplied } from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import type { UniLike } from '../types.js';
import type { Uni } from '../uni-and-multi.js';

/**
 * What to do when a {@link Uni} is cancelled before its result. The source is cancelled first.
 * Reached through `uni.onCancellation()`.
 */
export class UniOnCancel<out T> {
  /** @internal */
  constructor(
    private readonly upstream: UniNode<T>,
    private readonly make: Make,
  ) {}

  /** Calls `callback` once, on cancel. What it throws goes to the dropped-failure handler. */
  invoke(callback: () => void): Uni<T> {
    const call = 'onCancellation().invoke(callback)';
    const finalizer = supplied(requireObserver(callback, call));
    return this.make.uni(onCancellation(this.upstream, cleanUpName(call, callback), finalizer));
  }

  /** Runs the Uni or promise of `action` on cancel. Later clean-ups wait for it. Its failure goes to the dropped-failure handler. */
  call(action: (scope: Scope) => UniLike): Uni<T> {
    const call = 'onCancellation().call(action)';
    const finalizer = defer(requireFunction(action, call), call);
    return this.make.uni(onCancellation(this.upstream, cleanUpName(call, action), finalizer));
  }

  /**
   * Hands `release` an item that comes after the cancel, from a promise or an emitter that could not be stopped. The steps
   * above this one still run on it first. A failure of `release` goes to the dropped-failure handler.
   *
   * @example
   * Uni.createFrom().promise(() => pool.connect())
   *   .onCancellation().releaseLateItem((client) => client.release())
   *   .ifNoItem().after('1s').fail()
   */
  releaseLateItem(release: (item: T, scope: Scope) => unknown): Uni<T> {
    return this.make.uni(
      releaseLateItem(this.upstream, requireFunction(release, 'onCancellation().releaseLateItem(release)')),
    );
  }
}
