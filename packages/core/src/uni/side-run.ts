import type { Context } from '../context/context.js';
import { reportDropped } from '../errors/report.js';
import type { UniNode } from './node.js';
import { UniRun } from './run.js';

/** A run that reports to two functions, for work that an operator starts now and then. It is not started yet. */
export function sideRun<T>(
  context: Context,
  onItem: (item: T) => void,
  onFailure: (failure: unknown) => void,
): UniRun<T> {
  return new UniRun({ context, onItem, onFailure });
}

/** Runs a clean-up that nobody waits for, and that nothing cancels. */
export function runDetached(node: UniNode<unknown>, context: Context): void {
  sideRun(
    context,
    () => {},
    (failure) => reportDropped(failure, 'clean-up'),
  ).start(node);
}
