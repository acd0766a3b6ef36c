import type { Scope } from '../../base/cancellation/scope.js';
import { warnOnce } from '../../base/errors/warn.js';
import { addCleanUp } from '../../uni/clean-up.js';
import type { UniNode } from '../../uni/node.js';
import { TerminationSink } from '../operators/on-termination.js';
import type { Finalizer } from '../operators/on-termination.js';
import type { Sink, Source } from '../protocol.js';
import { Deferred } from './deferred.js';
import { FromUni } from './from-uni.js';

const ROLLED_BACK =
  'a resource of a Multi was cancelled at its only item, as toUni() does, so its onCancellation finalizer runs and not ' +
  'onCompletion: a transaction is rolled back. For one result, use Uni.createFrom().resource(acquire, use)';

export interface ResourcePlan<R, T> {
  readonly acquire: UniNode<R>;
  stream(resource: R, scope: Scope): Source<T>;
  finalizer(resource: R): Finalizer;
  /** What a warning calls the finalizer. */
  readonly name: string;
  /** Whether a cancel has a finalizer of its own. */
  readonly tellsEndsApart: boolean;
}

/** Acquires a resource for each subscription, streams from it, and finalizes it exactly once. */
export function fromResource<R, T>(plan: ResourcePlan<R, T>): Source<T> {
  return { subscribe: (downstream) => new ResourceSink(downstream, plan).acquire() };
}

class ResourceSink<R, T> extends TerminationSink<T> {
  private isOneResult = false;
  private isAtOnlyItem = false;

  constructor(
    downstream: Sink<T>,
    private readonly plan: ResourcePlan<R, T>,
  ) {
    super(downstream, plan.name, undefined);
  }

  acquire(): void {
    const { plan, job } = this;
    this.outlet.open();
    this.wait(
      plan.acquire,
      (resource) => this.use(resource),
      (late) => addCleanUp(job, plan.name, plan.finalizer(late)(null, true)),
    );
  }

  override onItem(item: T): void {
    this.isAtOnlyItem = this.isOneResult;
    this.outlet.emit(item);
    this.isAtOnlyItem = false;
  }

  override onCancel(): void {
    if (this.isAtOnlyItem && this.plan.tellsEndsApart) warnOnce(ROLLED_BACK);
    super.onCancel();
  }

  private use(resource: R): void {
    this.finalizer = this.plan.finalizer(resource);
    this.switchTo(
      new Deferred((scope) => {
        const source = this.plan.stream(resource, scope.receive(resource));
        this.isOneResult = source instanceof FromUni;
        return source;
      }),
    );
  }
}
