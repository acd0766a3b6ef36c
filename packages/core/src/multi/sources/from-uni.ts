import type { Job } from '../../base/cancellation/job.js';
import type { UniNode } from '../../uni/node.js';
import type { ResultSink } from '../../uni/protocol.js';
import { UniRun } from '../../uni/run.js';
import { Outlet } from '../links/outlet.js';
import type { Producer } from '../links/outlet.js';
import type { Sink, Source } from '../protocol.js';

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
    new FromUniSink(this.node, this.keepsNull, downstream).open();
  }
}

class FromUniSink<T> implements ResultSink<T>, Producer {
  private readonly job: Job;
  private readonly outlet: Outlet<T>;
  private run: UniRun<T> | undefined = undefined;

  constructor(
    private readonly node: UniNode<T>,
    private readonly keepsNull: boolean,
    downstream: Sink<T>,
  ) {
    this.job = downstream.job;
    this.outlet = new Outlet(downstream, this);
  }

  open(): void {
    this.outlet.open();
    this.onRequest();
  }

  onRequest(): void {
    if (this.run || this.outlet.closed || this.outlet.immediateDemand === 0) return;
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
