import type { Work } from '../../base/cancellation/cancellable.js';
import { WorkScope } from '../../base/cancellation/scope.js';
import type { Scope } from '../../base/cancellation/scope.js';
import { withThrown } from '../../base/errors/combine-failures.js';
import type { UniNode } from '../../uni/node.js';
import type { UniSink } from '../../uni/protocol.js';
import { sideRun } from '../../uni/side-run.js';
import { asNode } from '../../uni/to-node.js';
import { dropEnd } from '../links/end.js';
import type { End } from '../links/end.js';
import type { Source } from '../protocol.js';
import { consume, Consumer } from './consumer.js';

type Action<T> = (item: T, scope: Scope) => unknown;

/** Calls `action` for one item at a time. As in a `for await` loop, the stream's end waits for a call in progress. */
export function forEach<T>(source: Source<T>, action: Action<T>): UniNode<void> {
  return consume(source, (downstream: UniSink<void>) => new ForEach(downstream, action));
}

class ForEach<T> extends Consumer<T, void> {
  /** The scope of the call in progress. */
  private scope: WorkScope | undefined = undefined;
  private work: Work | undefined = undefined;
  private end: End | undefined = undefined;

  constructor(
    downstream: UniSink<void>,
    private readonly action: Action<T>,
  ) {
    super(downstream, 1);
  }

  onItem(item: T): void {
    const { action } = this;
    let node: UniNode<unknown> | undefined;
    try {
      node = asNode(action(item, (this.scope = new WorkScope(this.job.context).receive(item))));
    } catch (thrown) {
      return this.onActionFailed(thrown);
    }
    if (node === undefined) return this.proceed();
    const run = (this.work = sideRun(this.job, this.proceed, this.onActionFailed));
    if (this.closed) run.cancel();
    run.start(node);
  }

  override onFailure(failure: unknown): void {
    this.end = { failure };
    if (this.scope === undefined) this.proceed();
  }

  onCompletion(): void {
    this.end = 'completion';
    if (this.scope === undefined) this.proceed();
  }

  protected override stop(): void {
    super.stop();
    if (this.work) this.work.cancel();
    else if (this.scope) this.job.unfinished.holdUntilCallbackReturns();
    this.scope?.abort(this.job);
    dropEnd(this.end);
    this.end = undefined;
  }

  private readonly proceed = (): void => {
    const { end } = this;
    this.scope = this.work = this.end = undefined;
    if (end === undefined) this.upstream.request(1);
    else if (end === 'completion') this.succeed();
    else this.fail(end.failure);
  };

  private readonly onActionFailed = (thrown: unknown): void => {
    const { end } = this;
    this.scope = this.work = this.end = undefined;
    this.fail(typeof end === 'object' ? withThrown(end.failure, thrown) : thrown);
  };
}
