import type { Scope } from '../../base/cancellation/scope.js';
import type { FailureFilter } from '../../base/checks/failure-filter.js';
import { withThrown } from '../../base/errors/combine-failures.js';
import { reportDropped } from '../../base/errors/report.js';
import { defer, failed, react } from '../node.js';
import type { UniNode } from '../node.js';
import { toNode } from '../to-node.js';

/** Calls a handler of `failure`. What it throws is thrown on together with that failure, so that neither is lost. */
export function handling<R>(failure: unknown, handler: () => R): R {
  try {
    return handler();
  } catch (thrown) {
    throw withThrown(failure, thrown);
  }
}

/** Answers a matching failure with the node that `handler` gives. With none, the failure passes. */
export function recover<T, E, R>(
  upstream: UniNode<T>,
  matches: FailureFilter,
  handler: (failure: E) => UniNode<R> | void,
): UniNode<T | R> {
  return react<T, T | R>(upstream, {
    // The filter is what makes the failure an E.
    onFailure: (failure) => handling(failure, () => (matches(failure) ? handler(failure as E) : undefined)),
  });
}

/** Starts the user's recovery from `failure`. If that work fails, its failure replaces the original. */
export function recovery<R>(failure: unknown, start: (scope: Scope) => unknown, call: string): UniNode<R> {
  return defer((scope) => handling(failure, () => toNode(start(scope), call)), call);
}

/** Runs `action`, and then fails with `failure`, together with the action's own if it has one. */
export function failAfter(action: UniNode<unknown>, failure: unknown): UniNode<never> {
  return react(action, {
    onItem: () => failed(failure),
    onFailure: (thrown) => failed(withThrown(failure, thrown)),
    onCancel: () => reportDropped(failure, 'late'),
    blocksLateItem: true,
  });
}

export function callOnFailure<T, E>(
  upstream: UniNode<T>,
  matches: FailureFilter,
  action: (failure: E, scope: Scope) => unknown,
): UniNode<T> {
  return recover(upstream, matches, (failure: E) =>
    failAfter(
      defer((scope) => action(failure, scope), 'onFailure().call(action)'),
      failure,
    ),
  );
}
