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

/** Any number of side runs at once, which can be cancelled together. */
export class SideRuns {
  private readonly running = new Set<UniRun<unknown>>();

  constructor(
    private readonly context: Context,
    private readonly onFailure: (failure: unknown) => void,
  ) {}

  get size(): number {
    return this.running.size;
  }

  start(node: UniNode<unknown>, then?: () => void): void {
    const run: UniRun<unknown> = sideRun(
      this.context,
      () => (this.running.delete(run), then?.()),
      (failure) => (this.running.delete(run), this.onFailure(failure)),
    );
    this.running.add(run);
    run.start(node);
  }

  cancel(): void {
    for (const run of this.running) run.cancel();
    this.running.clear();
  }
}
