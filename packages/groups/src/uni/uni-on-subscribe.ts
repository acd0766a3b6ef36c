import { requireFunction, requireObserver } from '@mutiny-ts/core/base';
import type { Cancellable, Scope } from '@mutiny-ts/core/base';
import { defer, onSubscription, supplied } from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import type { UniLike } from '../types.js';
import type { Uni } from '../uni-and-multi.js';

/**
 * What to do at each subscription to a {@link Uni}, before its source starts. Cancelling the subscription that a
 * callback gets stops the source, and no result follows. Reached through `uni.onSubscription()`.
 */
export class UniOnSubscribe<out T> {
  /** @internal */
  constructor(
    private readonly upstream: UniNode<T>,
    private readonly make: Make,
  ) {}

  /** Calls `callback`. If it throws, the Uni fails, and the source never starts. */
  invoke(callback: (subscription: Cancellable) => void): Uni<T> {
    const observer = requireObserver(callback, 'onSubscription().invoke(callback)');
    return this.make.uni(onSubscription(this.upstream, (subscription) => supplied(() => observer(subscription))));
  }

  /** Waits for the Uni or promise of `action`. If that fails or is cancelled, the source never starts. */
  call(action: (subscription: Cancellable, scope: Scope) => UniLike): Uni<T> {
    const call = 'onSubscription().call(action)';
    requireFunction(action, call);
    return this.make.uni(
      onSubscription(this.upstream, (subscription) => defer((scope) => action(subscription, scope), call)),
    );
  }
}
