import { requireFunction, requireObserver } from '@mutiny-ts/core/base';
import type { Scope } from '@mutiny-ts/core/base';
import { afterOutcome, chain, fromEmitter, replaceOutcome, succeeded, supplied, toNode } from '@mutiny-ts/core/uni';
import type { UniEmitter, UniNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import type { ItemOf, UniLike } from '../types.js';
import type { Uni } from '../uni-and-multi.js';

/**
 * What to do with the result of a {@link Uni}, item or failure. Each callback gets `null` for the absent one; an item
 * may be null too, so test the failure. A callback that throws fails the Uni, with a `CompositeException` if that had
 * failed already. After a cancel none is called. Reached through `uni.onItemOrFailure()`.
 */
export class UniOnItemOrFailure<out T> {
  /** @internal */
  constructor(
    private readonly upstream: UniNode<T>,
    private readonly make: Make,
  ) {}

  /** Shows the result to `callback`, and passes it on. If `callback` throws, the Uni fails. */
  invoke(callback: (item: T | null, failure: unknown) => void): Uni<T> {
    const observer = requireObserver(callback, 'onItemOrFailure().invoke(callback)');
    return this.make.uni(afterOutcome(this.upstream, (item, failure) => supplied(() => observer(item, failure))));
  }

  /** Waits for the Uni or promise of `action`, and passes the result on. Its failure fails the Uni; a cancel reaches it. */
  call(action: (item: T | null, failure: unknown, scope: Scope) => UniLike): Uni<T> {
    const call = 'onItemOrFailure().call(action)';
    requireFunction(action, call);
    return this.make.uni(
      afterOutcome(this.upstream, (item, failure) =>
        chain(succeeded(item), (_, scope) => action(item, failure, scope), call),
      ),
    );
  }

  /** Gives what `mapper` returns as the item, which also recovers from a failure. If it throws, the Uni fails. */
  transform<R>(mapper: (item: T | null, failure: unknown) => R): Uni<R> {
    requireFunction(mapper, 'onItemOrFailure().transform(mapper)');
    return this.make.uni(replaceOutcome(this.upstream, (item, failure) => succeeded(mapper(item, failure))));
  }

  /** Goes on with the Uni or promise of `mapper`, whose result replaces either outcome. A cancel reaches it. */
  transformToUni<U extends UniLike>(mapper: (item: T | null, failure: unknown, scope: Scope) => U): Uni<ItemOf<U>> {
    const call = 'onItemOrFailure().transformToUni(mapper)';
    requireFunction(mapper, call);
    return this.make.uni(
      replaceOutcome(this.upstream, (item, failure, scope) => toNode<ItemOf<U>>(mapper(item, failure, scope), call)),
    );
  }

  /** Goes on with the result that `producer` hands to the emitter. A throw fails; a cancel runs its clean-ups. */
  transformWithEmitter<R>(
    producer: (item: T | null, failure: unknown, emitter: UniEmitter<R>, scope: Scope) => void,
  ): Uni<R> {
    requireFunction(producer, 'onItemOrFailure().transformWithEmitter(producer)');
    return this.make.uni(
      replaceOutcome(this.upstream, (item, failure, _scope, keepFailure) =>
        fromEmitter<R>((emitter, scope) => keepFailure(() => producer(item, failure, emitter, scope))),
      ),
    );
  }
}
