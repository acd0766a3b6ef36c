import { requireFunction, requireObserver } from '@mutiny-ts/core/base';
import type { Scope } from '@mutiny-ts/core/base';
import { ArraySource, OnCompletion, OnSubscription } from '@mutiny-ts/core/multi';
import type { Source, Subscription } from '@mutiny-ts/core/multi';
import { defer, succeeded, supplied } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import type { UniLike } from '../types.js';
import type { Multi } from '../uni-and-multi.js';

/**
 * What to do at each subscription to a {@link Multi}, before its source starts. Cancelling the subscription that a
 * callback gets stops the source, and no signal follows. Reached through `multi.onSubscription()`.
 */
export class MultiOnSubscribe<out T> {
  /** @internal */
  constructor(
    private readonly upstream: Source<T>,
    private readonly make: Make,
  ) {}

  /** Calls `callback`. If it throws, the stream fails, and the source never starts. */
  invoke(callback: (subscription: Subscription) => void): Multi<T> {
    const observer = requireObserver(callback, 'onSubscription().invoke(callback)');
    return this.make.multi(new OnSubscription(this.upstream, (subscription) => supplied(() => observer(subscription))));
  }

  /** Waits for the Uni or promise of `action`. If that fails or is cancelled, the source never starts. */
  call(action: (subscription: Subscription, scope: Scope) => UniLike): Multi<T> {
    const call = 'onSubscription().call(action)';
    requireFunction(action, call);
    return this.make.multi(
      new OnSubscription(this.upstream, (subscription) => defer((scope) => action(subscription, scope), call)),
    );
  }

  /** Emits `items` first, as they are requested. The source starts after the last, and not at all after a cancel. */
  startWith<R = T>(...items: R[]): Multi<T | R> {
    return this.make.multi(new OnCompletion(new ArraySource(items), succeeded(this.upstream), false));
  }
}
