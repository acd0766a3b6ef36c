import { requireArgument, requireFunction } from '@mutiny-ts/core/arguments/checks.js';
import { thrower } from '@mutiny-ts/core/arguments/value-or-function.js';
import type { Scope } from '@mutiny-ts/core/context/scope.js';
import { iterableToSource } from '@mutiny-ts/core/interop/to-source.js';
import { concatenate } from '@mutiny-ts/core/multi/operators/flatten.js';
import { afterAction, toSources, toStreams, toUnis } from '@mutiny-ts/core/multi/operators/mappings.js';
import type { Mapping } from '@mutiny-ts/core/multi/operators/flatten.js';
import { mapItems, peekItems } from '@mutiny-ts/core/multi/operators/steps.js';
import type { Source } from '@mutiny-ts/core/protocol/multi.js';
import type { Make } from '../make.js';
import type { ElementOf, FailureOr, ItemOf, StreamLike, UniLike } from '../types.js';
import type { Multi } from '../uni-and-multi.js';
import { MultiFlatten } from './multi-flatten.js';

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
    return this.make.multi(peekItems(this.upstream, requireFunction(callback, 'onItem().invoke(callback)')));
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
   * Starts a Uni or a promise for each item. A null result is no item. The chain goes on with how many run at once.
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

  private flatten<R>(mapping: Mapping<T, R>): MultiFlatten<T, R> {
    requireFunction(mapping.mapper, mapping.call);
    return new MultiFlatten(this.upstream, mapping, this.make);
  }
}
