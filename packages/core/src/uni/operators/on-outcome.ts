import type { Scope } from '../../base/cancellation/scope.js';
import { visible } from '../../base/errors/combine-failures.js';
import { chain, map, react, succeeded } from '../node.js';
import type { UniNode } from '../node.js';
import { failAfter, handling } from './on-failure.js';

/** Runs the node that `action` gives for the item or the failure, and then goes on with that same outcome. */
export function afterOutcome<T>(
  upstream: UniNode<T>,
  action: (item: T | null, failure: unknown) => UniNode<unknown>,
): UniNode<T> {
  return react(upstream, {
    onItem: (item) => map(action(item, null), () => item),
    onFailure: (failure) => failAfter(action(null, visible(failure)), failure),
  });
}

/** Calls the user's code so that, if it throws while it handles a failure, that failure is not lost. */
type KeepFailure = <R>(callback: () => R) => R;

/** Goes on with the node that `next` gives for the item or the failure. `keepFailure` is for user code that runs later. */
export function replaceOutcome<T, R>(
  upstream: UniNode<T>,
  next: (item: T | null, failure: unknown, scope: Scope, keepFailure: KeepFailure) => UniNode<R>,
): UniNode<R> {
  const goOn = (item: T | null, failure: unknown, keepFailure: KeepFailure): UniNode<R> =>
    chain(succeeded(item), (_, scope) => keepFailure(() => next(item, failure, scope, keepFailure)), '');
  return react(upstream, {
    onItem: (item) => goOn(item, null, (callback) => callback()),
    onFailure: (failure) => goOn(null, visible(failure), (callback) => handling(failure, callback)),
  });
}

/** Gives the item or the failure as an item, in the shape of `Promise.allSettled`. */
export function asSettled<T>(upstream: UniNode<T>): UniNode<PromiseSettledResult<T>> {
  return react<T, PromiseSettledResult<T>>(upstream, {
    onItem: (value) => succeeded({ status: 'fulfilled', value }),
    onFailure: (failure) => succeeded({ status: 'rejected', reason: failure }),
  });
}
