import type { Scope } from '../../context/scope.js';
import { toNode } from '../../interop/to-node.js';
import type { Sink, Source } from '../../protocol/multi.js';
import { defer, peek } from '../../uni/node.js';
import { TerminationSink } from '../operators/on-termination.js';
import type { Finalizer } from '../operators/on-termination.js';
import { Deferred } from './deferred.js';

/** Acquires a resource, and calls `own` the moment that it exists. Returns a Uni, a promise or a node that gives it. */
export type Acquire<R> = (own: (resource: R) => R, scope: Scope) => unknown;

/** Acquires a resource for each subscription, streams from it, and finalizes it exactly once. */
export class Resource<R, T> implements Source<T> {
  constructor(
    private readonly acquire: Acquire<R>,
    private readonly stream: (resource: R, scope: Scope) => Source<T>,
    private readonly finalizer: (resource: R) => Finalizer,
  ) {}

  subscribe(downstream: Sink<T>): void {
    const sink = new TerminationSink(downstream);
    const own = (resource: R): R => (sink.arm(this.finalizer(resource)), resource);
    sink.outlet.open();
    sink.wait(
      defer<R>((scope) => this.acquire(own, scope), ''),
      (resource) => sink.switchTo(new Deferred((scope) => this.stream(resource, scope))),
    );
  }
}

/** A promise cannot be cancelled. If it gives its resource after a cancel, that is still owned, and so finalized. */
export function acquiringLater<R>(supplier: (scope: Scope) => unknown, call: string): Acquire<R> {
  return (own, scope) => {
    const node = toNode<R>(supplier(scope), call);
    return node.kind === 'promise' ? (node.payload as Promise<R>).then(own) : peek(node, own);
  };
}
