import { advice, hasMethod, refuseArguments } from '@mutiny-ts/core/base';
import type { Scope } from '@mutiny-ts/core/base';
import { settled, withResource } from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';
import { readFinalizers } from '../finalizers.js';
import type { Make } from '../make.js';
import { warnUnfinished } from '../unfinished.js';
import type { Uni } from '../uni-and-multi.js';

/**
 * How to release a resource. Exactly one finalizer runs for each that was acquired, once all that `use` started has
 * stopped, also what a timeout inside it abandoned. That wait has no limit, so work that only the finalizer could end must
 * obey its signal. Reached through `Uni.createFrom().resource(acquire, use)`.
 */
export class UniResource<R, out T> {
  /** @internal */
  constructor(
    private readonly acquire: UniNode<R>,
    private readonly use: (resource: R, scope: Scope) => unknown,
    private readonly call: string,
    private readonly make: Make,
  ) {}

  /** @internal */
  get then(): undefined {
    return warnUnfinished('resource(…)', 'withFinalizer(release)');
  }

  /**
   * Releases the resource in one way after an item, a failure or a cancel. The result waits for a Uni or a promise that
   * `finalizer` returns. If that fails, so does the Uni; after a cancel, its failure goes to the dropped-failure handler.
   */
  withFinalizer(finalizer: (resource: R, scope: Scope) => unknown): Uni<T>;
  /**
   * Releases it in a way of its own for each end, as a transaction is committed or rolled back. A commit that fails is the
   * failure. A cancel lets a running finalizer finish, so a timeout during a commit fails although the commit may be stored.
   */
  withFinalizer(
    onItem: (resource: R, item: T, scope: Scope) => unknown,
    onFailure: (resource: R, failure: unknown, scope: Scope) => unknown,
    onCancellation: (resource: R, scope: Scope) => unknown,
  ): Uni<T>;
  withFinalizer(...finalizers: unknown[]): Uni<T> {
    const { name, onSuccess, onFailure, onCancellation } = readFinalizers(finalizers, 'onItem');
    if (!onFailure || !onCancellation) return this.releasedBy(name, onSuccess, this.use);
    return this.make.uni(
      withResource<R, T>(this.acquire, this.use, this.call, {
        name,
        afterItem: (resource, item) => settled((scope) => onSuccess(resource, item, scope)),
        afterFailure: (resource, failure) => settled((scope) => onFailure(resource, failure, scope)),
        afterCancel: (resource) => settled((scope) => onCancellation(resource, scope)),
      }),
    );
  }

  /**
   * Releases the resource as `await using` does, by its `Symbol.asyncDispose` or else its `Symbol.dispose`, after any end.
   * If that fails, so does the Uni. A resource that is not null and has neither fails the Uni before `use` runs.
   */
  withDisposal(): Uni<T>;
  withDisposal(...args: unknown[]): Uni<T> {
    const call = 'withDisposal()';
    refuseArguments(args, call, 'withFinalizer(finalizer)');
    const { use } = this;
    return this.releasedBy(`in ${call}`, dispose, (resource, scope) => {
      if (resource == null || hasMethod(resource, Symbol.asyncDispose) || hasMethod(resource, Symbol.dispose)) {
        return use(resource, scope);
      }
      const expected = 'an object with Symbol.asyncDispose or Symbol.dispose';
      throw new TypeError(`${advice(resource, expected, call, 'the resource')}. Use withFinalizer(finalizer)`);
    });
  }

  private releasedBy(
    name: string,
    finalizer: (resource: R, scope: Scope) => unknown,
    use: (resource: R, scope: Scope) => unknown,
  ): Uni<T> {
    const release = (resource: R): UniNode<unknown> => settled((scope) => finalizer(resource, scope));
    const always = { name, afterItem: release, afterFailure: release, afterCancel: release };
    return this.make.uni(withResource<R, T>(this.acquire, use, this.call, always));
  }
}

function dispose(resource: unknown): unknown {
  if (hasMethod(resource, Symbol.asyncDispose)) return (resource as AsyncDisposable)[Symbol.asyncDispose]();
  if (hasMethod(resource, Symbol.dispose)) (resource as Disposable)[Symbol.dispose]();
  return undefined;
}
