import { requireArgument, requireFunction, requireObserver, thrower } from '@mutiny-ts/core/base';
import type { Scope } from '@mutiny-ts/core/base';
import { transformToMulti } from '@mutiny-ts/core/multi';
import { andThen, callOnItem, chain, fromEmitter, ifNotNull, map, peek, VOID } from '@mutiny-ts/core/uni';
import type { UniEmitter, UniNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import type { ElementOf, FailureOr, ItemOf, StreamLike, UniLike } from '../types.js';
import type { Multi, Uni } from '../uni-and-multi.js';

/**
 * What to do when the item of a {@link Uni} is neither `null` nor `undefined`; `0`, `''` and `false` count as items.
 * For a null item the callback is skipped. Reached through `uni.onItem().ifNotNull()`.
 */
export class UniOnNotNull<out T> {
  /** @internal */
  constructor(
    private readonly upstream: UniNode<T>,
    private readonly make: Make,
  ) {}

  /** Shows the item to `callback`, and passes it on. If it throws, the Uni fails. */
  invoke(callback: (item: NonNullable<T>) => void): Uni<T> {
    const observer = requireObserver(callback, 'ifNotNull().invoke(callback)');
    return this.make.uni(peek(this.upstream, (item) => item == null || observer(item)));
  }

  /** Waits for the Uni or promise of `action`, and passes the item on. Its failure fails the Uni; a cancel reaches it. */
  call(action: (item: NonNullable<T>, scope: Scope) => UniLike): Uni<T> {
    const call = 'ifNotNull().call(action)';
    requireFunction(action, call);
    return this.make.uni(callOnItem(this.upstream, (item, scope) => (item == null ? VOID : action(item, scope)), call));
  }

  /** Replaces the item with what `mapper` returns; a null item gives `null`. If `mapper` throws, the Uni fails. */
  transform<R>(mapper: (item: NonNullable<T>) => R): Uni<R | null> {
    requireFunction(mapper, 'ifNotNull().transform(mapper)');
    return this.make.uni(ifNotNull(this.upstream, (item) => map(item, mapper)));
  }

  /** Goes on with the Uni or promise of `mapper`; a null item gives `null`. Its failure and a cancel pass. */
  transformToUni<U extends UniLike>(mapper: (item: NonNullable<T>, scope: Scope) => U): Uni<ItemOf<U> | null> {
    const call = 'ifNotNull().transformToUni(mapper)';
    requireFunction(mapper, call);
    return this.make.uni(ifNotNull(this.upstream, (item) => chain<NonNullable<T>, ItemOf<U>>(item, mapper, call)));
  }

  /** Goes on with what `producer` hands to the emitter; a null item gives `null`. A cancel runs its clean-ups. */
  transformWithEmitter<R>(
    producer: (item: NonNullable<T>, emitter: UniEmitter<R>, scope: Scope) => void,
  ): Uni<R | null> {
    requireFunction(producer, 'ifNotNull().transformWithEmitter(producer)');
    const produce = (item: NonNullable<T>): UniNode<R> =>
      fromEmitter((emitter, scope) => producer(item, emitter, scope));
    return this.make.uni(ifNotNull(this.upstream, (item) => andThen(item, produce)));
  }

  /** Goes on with the stream of `mapper`; a null item gives an empty one. Its failure and a cancel pass. */
  transformToMulti<S extends StreamLike>(mapper: (item: NonNullable<T>, scope: Scope) => S): Multi<ElementOf<S>> {
    const call = 'ifNotNull().transformToMulti(mapper)';
    requireFunction(mapper, call);
    return this.make.multi(
      transformToMulti(this.upstream, (item, scope) => (item == null ? [] : mapper(item, scope)), call),
    );
  }

  /** Fails with `failure`, or with what that function makes of the item. A null item gives `null`. */
  failWith(failure: FailureOr<[item: NonNullable<T>]>): Uni<null> {
    requireArgument(arguments.length, 'ifNotNull().failWith(failure)');
    return this.make.uni(ifNotNull(this.upstream, (item) => map(item, thrower<[NonNullable<T>]>(failure))));
  }
}
