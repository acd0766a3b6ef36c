import type { Scope } from '../../base/cancellation/scope.js';
import { andThen, chain, map, NULL, react, succeeded } from '../node.js';
import type { UniNode } from '../node.js';
import { toNode } from '../to-node.js';

/** Waits for the work that `action` starts, and then goes on with the original item. */
export function callOnItem<T>(
  upstream: UniNode<T>,
  action: (item: T, scope: Scope) => unknown,
  call: string,
): UniNode<T> {
  return chain(upstream, (item, scope) => map(toNode(action(item, scope), call), () => item), call);
}

/** Replaces a null item with the result of `instead`. */
export function ifNull<T, R>(upstream: UniNode<T>, instead: UniNode<R>): UniNode<NonNullable<T> | R> {
  return react<T, NonNullable<T> | R>(upstream, { onItem: (item) => (item == null ? instead : undefined) });
}

/** Puts an item through `steps`, unless it is null: then the result is null. */
export function ifNotNull<T, R>(
  upstream: UniNode<T>,
  steps: (item: UniNode<NonNullable<T>>) => UniNode<R>,
): UniNode<R | null> {
  return andThen<T, R | null>(upstream, (item) => (item == null ? NULL : steps(succeeded(item))));
}
