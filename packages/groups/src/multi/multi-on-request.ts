import { requireFunction, requireObserver } from '@mutiny-ts/core/base';
import type { Scope } from '@mutiny-ts/core/base';
import { OnRequest } from '@mutiny-ts/core/multi';
import type { Source } from '@mutiny-ts/core/multi';
import { defer, supplied } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import type { UniLike } from '../types.js';
import type { Multi } from '../uni-and-multi.js';

/** What to do when the subscriber of a {@link Multi} requests items. Reached through `multi.onRequest()`. */
export class MultiOnRequest<out T> {
  /** @internal */
  constructor(
    private readonly upstream: Source<T>,
    private readonly make: Make,
  ) {}

  /** Shows each request to `callback`, and passes it on. If it throws, the source is cancelled and the stream fails. */
  invoke(callback: (n: number) => void): Multi<T> {
    const observer = requireObserver(callback, 'onRequest().invoke(callback)');
    return this.make.multi(new OnRequest(this.upstream, (n) => supplied(() => observer(n))));
  }

  /** Passes each request on once the Uni or promise of `action` has ended. Its failure and a cancel pass. */
  call(action: (n: number, scope: Scope) => UniLike): Multi<T> {
    const call = 'onRequest().call(action)';
    requireFunction(action, call);
    return this.make.multi(new OnRequest(this.upstream, (n) => defer((scope) => action(n, scope), call)));
  }
}
