import type { UniNode } from '../../uni/node.js';
import type { ResultSink } from '../../uni/protocol.js';
import { UniRun } from '../../uni/run.js';
import type { Sink, Source } from '../protocol.js';
import { Pull } from './pull.js';

/** The result of a Uni as a stream, in which null is no item. The Uni starts at the first request. */
export function fromUni<T>(node: UniNode<T>): Source<NonNullable<T>> {
  return new FromUni(node, false) as Source<NonNullable<T>>;
}

/** As `fromUni`, where the result stands for an item of a stream, which may be null. */
export function exactlyOne<T>(node: UniNode<T>): Source<T> {
  return new FromUni(node, true);
}

export class FromUni<T> implements Source<T> {
  constructor(
    private readonly node: UniNode<T>,
    private readonly keepsNull: boolean,
  ) {}

  subscribe(downstream: Sink<T>): void {
    new UniPull(this.node, this.keepsNull, downstream).start();
  }
}

class UniPull<T> extends Pull<T> implements ResultSink<T> {
  private run: UniRun<T> | undefined = undefined;

  constructor(
    private readonly node: UniNode<T>,
    private readonly keepsNull: boolean,
    downstream: Sink<T>,
  ) {
    super(downstream);
  }

  protected pull(): void {
    this.isPending = true;
    this.run = new UniRun(this, this.job);
    this.run.start(this.node);
  }

  onCancel(): void {
    this.run?.cancel();
  }

  onItem(item: T): void {
    if (item != null || this.keepsNull) this.outlet.emit(item);
    this.outlet.complete();
  }

  onFailure(failure: unknown): void {
    this.outlet.fail(failure);
  }
}
