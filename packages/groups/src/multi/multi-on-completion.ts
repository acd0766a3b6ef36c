import { requireFunction } from '@mutiny-ts/core/base';
import type { Scope } from '@mutiny-ts/core/base';
import { defer } from '@mutiny-ts/core/uni';
import type { UniLike } from '../types.js';
import type { Multi } from '../uni-and-multi.js';
import { MultiContinuation } from './multi-continuation.js';
import { MultiIfEmpty } from './multi-if-empty.js';

/** What to do when a {@link Multi} completes. Reached through `multi.onCompletion()`. */
export class MultiOnCompletion<out T> extends MultiContinuation<T> {
  /** Waits for the Uni or promise of `action`, and then completes. Its failure fails the stream; a cancel reaches it. */
  call(action: (scope: Scope) => UniLike): Multi<T> {
    const call = 'onCompletion().call(action)';
    return this.completeAfter(defer(requireFunction(action, call), call));
  }

  /** What to do if it completes without any item. */
  ifEmpty(): MultiIfEmpty<T> {
    return new MultiIfEmpty(this.upstream, this.make, 'ifEmpty()');
  }
}
