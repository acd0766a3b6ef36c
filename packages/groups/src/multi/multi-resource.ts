import type { Scope } from '@mutiny-ts/core/base';
import { fromResource, toSource } from '@mutiny-ts/core/multi';
import { settled } from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';
import { readFinalizers } from '../finalizers.js';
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
    private readonly acquire: UniNode<R>,
    private readonly stream: (resource: R, scope: Scope) => unknown,
    private readonly call: string,
    private readonly make: Make,
  ) {}

  /** Releases the resource in one way after completion, a failure or a cancel. */
  withFinalizer(finalizer: (resource: R, scope: Scope) => unknown): Multi<T>;
  /**
   * Releases it in a way of its own for each end, as a transaction is committed or rolled back. `toUni()` and
   * `select().first` cancel, and so roll back: for one result, use `Uni.createFrom().resource`.
   */
  withFinalizer(
    onCompletion: (resource: R, scope: Scope) => unknown,
    onFailure: (resource: R, failure: unknown, scope: Scope) => unknown,
    onCancellation: (resource: R, scope: Scope) => unknown,
  ): Multi<T>;
  withFinalizer(...finalizers: unknown[]): Multi<T> {
    const { name, onSuccess, onFailure, onCancellation } = readFinalizers(finalizers, 'onCompletion');
    const finalize = (resource: R, failure: unknown, cancelled: boolean, scope: Scope): unknown => {
      if (onCancellation && cancelled) return onCancellation(resource, scope);
      return onFailure && failure !== null ? onFailure(resource, failure, scope) : onSuccess(resource, scope);
    };
    const { acquire, stream, call } = this;
    return this.make.multi(
      fromResource<R, T>({
        acquire,
        stream: (resource, scope) => toSource(stream(resource, scope), call),
        finalizer: (resource) => (failure, cancelled) =>
          settled((scope) => finalize(resource, failure, cancelled, scope)),
        name,
        tellsEndsApart: onCancellation !== undefined,
      }),
    );
  }
}
