import { requireFunction } from '@mutiny-ts/core/arguments/checks.js';
import type { Scope } from '@mutiny-ts/core/context/scope.js';
import { settled } from '@mutiny-ts/core/interop/to-node.js';
import { toSource } from '@mutiny-ts/core/interop/to-source.js';
import { Resource } from '@mutiny-ts/core/multi/sources/resource.js';
import type { Acquire } from '@mutiny-ts/core/multi/sources/resource.js';
import type { Make } from '../make.js';
import type { Multi } from '../uni-and-multi.js';

/**
 * How to release the resource behind a stream. Exactly one finalizer runs for each resource that was acquired. The
 * stream's end waits if it returns a Uni or a promise. If it fails, so does the stream, with a `CompositeException` if
 * that had failed already; after a cancel, its failure goes to the dropped-failure handler.
 * Reached through `Multi.createFrom().resource(…)` or `.resourceFromUni(…)`.
 */
export class MultiResource<R, out T> {
  /** @internal */
  constructor(
    private readonly acquire: Acquire<R>,
    private readonly stream: (resource: R, scope: Scope) => unknown,
    private readonly call: string,
    private readonly make: Make,
  ) {}

  /** Releases the resource in one way after completion, a failure or a cancel. */
  withFinalizer(finalizer: (resource: R, scope: Scope) => unknown): Multi<T>;
  /** Releases it in a way of its own for each end, as a transaction is committed or rolled back. */
  withFinalizer(
    onCompletion: (resource: R, scope: Scope) => unknown,
    onFailure: (resource: R, failure: unknown, scope: Scope) => unknown,
    onCancellation: (resource: R, scope: Scope) => unknown,
  ): Multi<T>;
  withFinalizer(...finalizers: ((resource: R, ...rest: never[]) => unknown)[]): Multi<T> {
    type Finalizer = (resource: R, ...rest: unknown[]) => unknown;
    const isOne = finalizers.length < 2;
    const call = isOne ? 'withFinalizer(finalizer)' : 'withFinalizer(onCompletion, onFailure, onCancellation)';
    const [onCompletion, onFailure, onCancellation] = finalizers as Finalizer[];
    requireFunction(onCompletion, call);
    if (!isOne) requireFunction(onFailure, call, 'onFailure');
    if (!isOne) requireFunction(onCancellation, call, 'onCancellation');

    const finalize = (resource: R, failure: unknown, cancelled: boolean, scope: Scope): unknown => {
      if (isOne || (failure === null && !cancelled)) return onCompletion(resource, scope);
      return cancelled ? onCancellation(resource, scope) : onFailure(resource, failure, scope);
    };
    const { stream } = this;
    return this.make.multi(
      new Resource<R, T>(
        this.acquire,
        (resource, scope) => toSource(stream(resource, scope), this.call),
        (resource) => (failure, cancelled) => settled((scope) => finalize(resource, failure, cancelled, scope)),
      ),
    );
  }
}
