import {
  advice,
  castTo,
  hasMethod,
  requireArgument,
  requireFunction,
  requireObserver,
  thrower,
  toFunction,
} from '@mutiny-ts/core/base';
import type { ClassOf, Scope } from '@mutiny-ts/core/base';
import {
  afterAction,
  argumentToSource,
  concatenate,
  filterItems,
  gather,
  iterableToSource,
  mapItems,
  peekItems,
  reduce,
  scan,
  scanFromFirst,
  SelectLast,
  toSources,
  toStreams,
  toUnis,
} from '@mutiny-ts/core/multi';
import type { Gatherer, Mapping, Source } from '@mutiny-ts/core/multi';
import type { Make } from '../make.js';
import type { ElementOf, FailureOr, ItemOf, StreamLike, UniLike } from '../types.js';
import type { Multi, Uni } from '../uni-and-multi.js';
import { MultiFlatten } from './multi-flatten.js';
import { MultiOnItemGather } from './multi-on-item-gather.js';

/**
 * What to do with each item of a {@link Multi}. A callback that throws cancels the source and fails the stream.
 * Reached through `multi.onItem()`.
 */
export class MultiOnItem<out T> {
  /** @internal */
  constructor(
    private readonly upstream: Source<T>,
    private readonly make: Make,
  ) {}

  /** Replaces each item with what `mapper` returns. If it throws, the stream fails. A promise is not waited for. */
  transform<R>(mapper: (item: T) => R): Multi<R> {
    return this.make.multi(mapItems(this.upstream, requireFunction(mapper, 'onItem().transform(mapper)')));
  }

  /** Shows each item to `callback`, and passes it on. If it throws, the stream fails. A promise is not waited for. */
  invoke(callback: (item: T) => void): Multi<T> {
    return this.make.multi(peekItems(this.upstream, requireObserver(callback, 'onItem().invoke(callback)')));
  }

  /**
   * Passes each item on, in order, once the Uni or promise of `action` has ended. Its failure fails the stream. A cancel,
   * or a failure of the source, cancels the action under way, and its item goes no further.
   */
  call(action: (item: T, scope: Scope) => UniLike): Multi<T> {
    const call = 'onItem().call(action)';
    return this.make.multi(concatenate(this.upstream, afterAction(requireFunction(action, call), call)));
  }

  /** Cancels the source at the first item, and fails: with `failure`, or with what that function makes of the item. */
  failWith(failure: FailureOr<[item: T]>): Multi<never> {
    requireArgument(arguments.length, 'onItem().failWith(failure)');
    return this.make.multi(mapItems(this.upstream, thrower<[T]>(failure)));
  }

  /** Replaces each item with the elements of the iterable that `mapper` returns. A cancel closes its iterator. */
  transformToIterable<R>(mapper: (item: T) => Iterable<R> & object): Multi<R> {
    const call = 'onItem().transformToIterable(mapper)';
    requireFunction(mapper, call);
    const mapping = toSources((item: T) => iterableToSource<R>(mapper(item), call, "the callback's result"));
    return this.make.multi(concatenate(this.upstream, mapping));
  }

  /**
   * Starts a Uni or a promise for each item. The chain goes on with how many run at once.
   *
   * A result of `null` or `undefined` is no item, so there may be fewer results than inputs. To keep such results, wrap
   * each in an object, or use `Uni.zip().unis(list)`.
   *
   * @example
   * ids.onItem().transformToUni((id, { signal }) => fetchUser(id, signal)).merge(8)
   */
  transformToUni<U extends UniLike>(mapper: (item: T, scope: Scope) => U): MultiFlatten<T, NonNullable<ItemOf<U>>> {
    return this.flatten(toUnis(mapper, 'onItem().transformToUni(mapper)'));
  }

  /** Short for `transformToUni(mapper).merge()`: up to 256 at once. A failure or a cancel stops them all. */
  transformToUniAndMerge<U extends UniLike>(mapper: (item: T, scope: Scope) => U): Multi<NonNullable<ItemOf<U>>> {
    return this.flatten<NonNullable<ItemOf<U>>>(toUnis(mapper, 'onItem().transformToUniAndMerge(mapper)')).merge();
  }

  /** Short for `transformToUni(mapper).concatenate()`: one at a time. A failure or a cancel stops it. */
  transformToUniAndConcatenate<U extends UniLike>(mapper: (item: T, scope: Scope) => U): Multi<NonNullable<ItemOf<U>>> {
    const call = 'onItem().transformToUniAndConcatenate(mapper)';
    return this.flatten<NonNullable<ItemOf<U>>>(toUnis(mapper, call)).concatenate();
  }

  /** Starts a stream for each item: a Multi, an iterable or any other. The chain goes on with how many run at once. */
  transformToMulti<S extends StreamLike>(mapper: (item: T, scope: Scope) => S): MultiFlatten<T, ElementOf<S>> {
    return this.flatten(toStreams(mapper, 'onItem().transformToMulti(mapper)'));
  }

  /** Short for `transformToMulti(mapper).merge()`: up to 256 at once. A failure or a cancel stops them all. */
  transformToMultiAndMerge<S extends StreamLike>(mapper: (item: T, scope: Scope) => S): Multi<ElementOf<S>> {
    return this.flatten<ElementOf<S>>(toStreams(mapper, 'onItem().transformToMultiAndMerge(mapper)')).merge();
  }

  /** Short for `transformToMulti(mapper).concatenate()`: one at a time. A failure or a cancel stops it. */
  transformToMultiAndConcatenate<S extends StreamLike>(mapper: (item: T, scope: Scope) => S): Multi<ElementOf<S>> {
    const call = 'onItem().transformToMultiAndConcatenate(mapper)';
    return this.flatten<ElementOf<S>>(toStreams(mapper, call)).concatenate();
  }

  /** Replaces each item with what `mapper` returns, and drops it if that is null. If it throws, the stream fails. */
  transformToOptional<R>(mapper: (item: T) => R): Multi<NonNullable<R>> {
    const mapped = mapItems(this.upstream, requireFunction(mapper, 'onItem().transformToOptional(mapper)'));
    return this.make.multi(filterItems(mapped, (result) => result != null) as Source<NonNullable<R>>);
  }

  /** Emits the first item, and then the running result after each further one. If `step` throws, the stream fails. */
  scan(step: (accumulated: T, item: T) => T): Multi<T>;
  /**
   * Emits `seed`, and then the running result after each item. If `step` throws, the stream fails. For a seed that `step`
   * changes, pass a function, so that each subscription gets its own. The source starts once the seed has been taken.
   */
  scan<A>(seed: A | (() => A), step: (accumulated: A, item: T) => A): Multi<A>;
  scan(...args: unknown[]): Multi<unknown> {
    const step = args[args.length > 1 ? 1 : 0] as (accumulated: unknown, item: unknown) => unknown;
    if (args.length < 2)
      return this.make.multi(scanFromFirst<unknown>(this.upstream, requireFunction(step, 'onItem().scan(step)')));
    requireFunction(step, 'onItem().scan(seed, step)', 'step');
    return this.make.multi(scan(this.upstream, toFunction(args[0]), step));
  }

  /** Writes a gatherer in place. */
  gather(): MultiOnItemGather<T>;
  /** Puts the items through a stateful step, such as `Gatherers.window(3)`. A failure or a cancel discards its state. */
  gather<A, R>(gatherer: Gatherer<T, A, R>): Multi<R>;
  gather(...args: Gatherer<T, unknown, unknown>[]): unknown {
    if (args.length === 0) return new MultiOnItemGather(this.upstream, this.make);
    if (!['accumulator', 'accumulate', 'extract', 'finalize'].every((name) => hasMethod(args[0], name))) {
      throw new TypeError(advice(args[0], 'a Gatherer, such as Gatherers.window(3)', 'onItem().gather(gatherer)'));
    }
    return this.make.multi(gather(this.upstream, args[0]));
  }

  /** Replaces each item, an iterable or a stream, with its elements, in order. Any other item fails the stream. */
  disjoint<S extends StreamLike>(this: MultiOnItem<S>): Multi<ElementOf<S>> {
    const mapping = toSources((item: S) => argumentToSource<ElementOf<S>>(item, 'onItem().disjoint()', 'each item'));
    return this.make.multi(concatenate(this.upstream, mapping));
  }

  /** Reads the source at full speed, and passes on only its end, a failure too. A cancel passes. */
  ignore(): Multi<never> {
    return this.make.multi(new SelectLast(this.upstream, 0) as Source<never>);
  }

  /** Reads the source at full speed, and gives `undefined` when it completes. A failure and a cancel pass. */
  ignoreAsUni(): Uni<void> {
    const nothing = (): void => {};
    return this.make.uni(reduce(this.upstream, nothing, nothing));
  }

  /** Narrows the items to `type`, and fails with a `TypeError` at one that is no instance of it. Null passes. */
  castTo<R>(type: ClassOf<R>): Multi<R | (T & (null | undefined))> {
    return this.make.multi(mapItems(this.upstream, castTo(type)));
  }

  private flatten<R>(mapping: Mapping<T, R>): MultiFlatten<T, R> {
    requireFunction(mapping.mapper, mapping.call);
    return new MultiFlatten(this.upstream, mapping, this.make);
  }
}
