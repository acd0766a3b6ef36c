import { requireFunction } from '@mutiny-ts/core/arguments/checks.js';
import type { Scope } from '@mutiny-ts/core/context/scope.js';
import { defer, supplied } from '@mutiny-ts/core/uni/node.js';
import type { UniNode } from '@mutiny-ts/core/uni/node.js';
import { onCancellation } from '@mutiny-ts/core/uni/operators/on-cancellation.js';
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
    const finalizer = supplied(requireFunction(callback, 'onCancellation().invoke(callback)'));
    return this.make.uni(onCancellation(this.upstream, finalizer));
  }

  /** Runs the Uni or promise of `action` on cancel, unawaited. Its failure goes to the dropped-failure handler. */
  call(action: (scope: Scope) => UniLike): Uni<T> {
    const call = 'onCancellation().call(action)';
    return this.make.uni(onCancellation(this.upstream, defer(requireFunction(action, call), call)));
  }
}
