import { castTo, requireArgument, requireFunction, requireObserver, thrower } from '@mutiny-ts/core/base';
import type { ClassOf, Scope } from '@mutiny-ts/core/base';
import { argumentToSource, transformToMulti } from '@mutiny-ts/core/multi';
import { andThen, callOnItem, chain, fromEmitter, map, peek } from '@mutiny-ts/core/uni';
import type { UniEmitter, UniNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import type { ElementOf, FailureOr, ItemOf, StreamLike, UniLike } from '../types.js';
import type { Multi, Uni } from '../uni-and-multi.js';
import { UniOnItemDelay } from './uni-on-item-delay.js';
import { UniOnItemIgnore } from './uni-on-item-ignore.js';
import { UniOnNotNull } from './uni-on-not-null.js';
import { UniOnNull } from './uni-on-null.js';

/** What to do with the item of a {@link Uni}. A failure skips these steps. Reached through `uni.onItem()`. */
export class UniOnItem<out T> {
  /** @internal */
  constructor(
    private readonly upstream: UniNode<T>,
    private readonly make: Make,
  ) {}

  /** Replaces the item with what `mapper` returns. If it throws, the Uni fails. A promise is not waited for. */
  transform<R>(mapper: (item: T) => R): Uni<R> {
    return this.make.uni(map(this.upstream, requireFunction(mapper, 'onItem().transform(mapper)')));
  }

  /**
   * Goes on with the Uni or promise that `mapper` returns. If that fails, or `mapper` throws, the Uni fails. A cancel
   * reaches it, and aborts the scope's signal.
   *
   * @example
   * user.onItem().transformToUni(({ id }, { signal }) => fetch(`/orders?user=${id}`, { signal }))
   */
  transformToUni<U extends UniLike>(mapper: (item: T, scope: Scope) => U): Uni<ItemOf<U>> {
    const call = 'onItem().transformToUni(mapper)';
    return this.make.uni(chain(this.upstream, requireFunction(mapper, call), call));
  }

  /** Goes on with the result that `producer` hands to the emitter. A throw fails; a cancel runs its clean-ups. */
  transformWithEmitter<R>(producer: (item: T, emitter: UniEmitter<R>, scope: Scope) => void): Uni<R> {
    requireFunction(producer, 'onItem().transformWithEmitter(producer)');
    return this.make.uni(
      andThen(this.upstream, (item) => fromEmitter<R>((emitter, scope) => producer(item, emitter, scope))),
    );
  }

  /** Goes on with the stream that `mapper` returns. Any failure fails the Multi; a cancel reaches whichever runs. */
  transformToMulti<S extends StreamLike>(mapper: (item: T, scope: Scope) => S): Multi<ElementOf<S>> {
    const call = 'onItem().transformToMulti(mapper)';
    return this.make.multi(transformToMulti(this.upstream, requireFunction(mapper, call), call));
  }

  /** Shows the item to `callback`, and passes it on. If it throws, the Uni fails. A promise is not waited for. */
  invoke(callback: (item: T) => void): Uni<T> {
    return this.make.uni(peek(this.upstream, requireObserver(callback, 'onItem().invoke(callback)')));
  }

  /** Waits for the Uni or promise of `action`, and passes the item on. Its failure fails the Uni; a cancel reaches it. */
  call(action: (item: T, scope: Scope) => UniLike): Uni<T> {
    const call = 'onItem().call(action)';
    return this.make.uni(callOnItem(this.upstream, requireFunction(action, call), call));
  }

  /** Holds the item back for a while. */
  delayIt(): UniOnItemDelay<T> {
    return new UniOnItemDelay(this.upstream, undefined, this.make);
  }

  /** Drops the item, and goes on with something else. */
  ignore(): UniOnItemIgnore {
    return new UniOnItemIgnore(this.upstream, this.make);
  }

  /** Fails in place of the item: with `failure`, or with what that function makes of the item. A cancel passes. */
  failWith(failure: FailureOr<[item: T]>): Uni<never> {
    requireArgument(arguments.length, 'onItem().failWith(failure)');
    return this.make.uni(map(this.upstream, thrower<[T]>(failure)));
  }

  /** Narrows the item to `type`, and fails with a `TypeError` if it is no instance of it. Null passes, as does a cancel. */
  castTo<R>(type: ClassOf<R>): Uni<R | (T & (null | undefined))> {
    return this.make.uni(map(this.upstream, castTo(type)));
  }

  /** What to do if the item is `null` or `undefined`. */
  ifNull(): UniOnNull<T> {
    return new UniOnNull(this.upstream, this.make);
  }

  /** What to do if the item is neither `null` nor `undefined`. */
  ifNotNull(): UniOnNotNull<T> {
    return new UniOnNotNull(this.upstream, this.make);
  }

  /** Streams the elements of an item that is an iterable or a stream. Null is empty; anything else fails. */
  disjoint<S extends StreamLike>(this: UniOnItem<S | null | undefined>): Multi<ElementOf<S>> {
    const call = 'onItem().disjoint()';
    const elements = (item: unknown): unknown => this.make.multi(argumentToSource(item ?? [], call, 'the item'));
    return this.make.multi(transformToMulti(this.upstream, elements, call));
  }
}
