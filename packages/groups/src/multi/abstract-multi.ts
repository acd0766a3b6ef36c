import { requireFunction } from '@mutiny-ts/core/arguments/checks.js';
import { toFailureFilter } from '@mutiny-ts/core/arguments/failure-filter.js';
import type { ClassOf } from '@mutiny-ts/core/arguments/failure-filter.js';
import { NO_OPTIONS, toRunOptions } from '@mutiny-ts/core/context/run-options.js';
import type { RunOptions } from '@mutiny-ts/core/context/run-options.js';
import type { Scope } from '@mutiny-ts/core/context/scope.js';
import { argumentToSource } from '@mutiny-ts/core/interop/to-source.js';
import { MultiIterator } from '@mutiny-ts/core/multi/consumers/async-iterator.js';
import { first } from '@mutiny-ts/core/multi/consumers/first.js';
import { forEach } from '@mutiny-ts/core/multi/consumers/for-each.js';
import { subscribeToMulti } from '@mutiny-ts/core/multi/edge.js';
import { SourceHolder } from '@mutiny-ts/core/multi/holder.js';
import { concatenate, merge } from '@mutiny-ts/core/multi/operators/flatten.js';
import { afterAction, DEFAULT_CONCURRENCY, toStreams } from '@mutiny-ts/core/multi/operators/mappings.js';
import { filterItems, mapItems, peekItems } from '@mutiny-ts/core/multi/operators/steps.js';
import type { ReactiveStreamsSubscriber, Subscriber } from '@mutiny-ts/core/protocol/subscriber.js';
import { toPromise } from '@mutiny-ts/core/uni/edge.js';
import type { Make } from '../make.js';
import type { ElementOf, StreamLike, UniLike } from '../types.js';
import type { Multi, Uni } from '../uni-and-multi.js';
import { MultiCollect } from './multi-collect.js';
import { MultiOnCancel } from './multi-on-cancel.js';
import { MultiOnFailure } from './multi-on-failure.js';
import { MultiOnItem } from './multi-on-item.js';
import { MultiSelect } from './multi-select.js';
import { MultiSubscribe } from './multi-subscribe.js';

/** The instance methods of {@link Multi}: the ways into its groups, and shortcuts for their most used operators. */
export abstract class AbstractMulti<out T> extends SourceHolder<T> implements AsyncIterable<T> {
  /** @internal */
  protected abstract get make(): Make;

  /** What to do with each item. */
  onItem(): MultiOnItem<T> {
    return new MultiOnItem(this.source, this.make);
  }

  /** What to do with any failure: recover, retry, or look at it. */
  onFailure(): MultiOnFailure<T>;
  /** What to do with a failure that the type guard accepts. Others pass untouched. */
  onFailure<E>(guard: (failure: unknown) => failure is E): MultiOnFailure<T, E>;
  /** What to do with a failure that the predicate accepts. Others pass untouched. */
  onFailure(predicate: (failure: unknown) => boolean): MultiOnFailure<T>;
  /** What to do with a failure of this class. Others pass untouched. */
  onFailure<E>(type: ClassOf<E>): MultiOnFailure<T, E>;
  onFailure(...filter: unknown[]): MultiOnFailure<T> {
    return new MultiOnFailure(this.source, toFailureFilter(filter), this.make);
  }

  /** What to do if the subscription is cancelled before the stream ends. */
  onCancellation(): MultiOnCancel<T> {
    return new MultiOnCancel(this.source, this.make);
  }

  /** Which items to keep. */
  select(): MultiSelect<T> {
    return new MultiSelect(this.source, this.make);
  }

  /** Gathers the items into one result. */
  collect(): MultiCollect<T> {
    return new MultiCollect(this.source, this.make);
  }

  /** Ways to run this Multi. Nothing runs until one of them is called. */
  subscribe(): MultiSubscribe<T>;
  /** Runs this Multi for `subscriber`, as any Reactive Streams publisher would. It requests, and may cancel. */
  subscribe(subscriber: Subscriber<T> | ReactiveStreamsSubscriber<T>): void;
  subscribe(...args: (Subscriber<T> | ReactiveStreamsSubscriber<T>)[]): MultiSubscribe<T> | void {
    if (args.length === 0) return new MultiSubscribe(this.source, NO_OPTIONS);
    subscribeToMulti(this.source, args[0], NO_OPTIONS);
  }

  /** Makes `for await` work. Each turn requests one item. A failure is thrown, and leaving the loop cancels. */
  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    return new MultiIterator(this.source, NO_OPTIONS);
  }

  /**
   * Runs this Multi now, and calls `action` for one item at a time, waiting if it returns a Uni or a promise. Rejects if
   * the stream or the action fails. An abort cancels both, and rejects with the signal's reason.
   */
  forEach(action: (item: T, scope: Scope) => unknown, options?: RunOptions): Promise<void> {
    const call = 'forEach(action, options)';
    return toPromise(forEach(this.source, requireFunction(action, call)), toRunOptions(options, call));
  }

  /** Gives the first item, and cancels the stream; or `null` if it is empty. A failure and a cancel pass. */
  toUni(): Uni<T | null> {
    return this.make.uni(first(this.source));
  }

  /** Applies an operator of your own, now. It must return a stream. What it throws is thrown here. */
  plug<S extends StreamLike>(operator: (multi: Multi<T>) => S): Multi<ElementOf<S>> {
    const call = 'plug(operator)';
    return this.make.multi(
      argumentToSource(requireFunction(operator, call)(this.self()), call, "the operator's result"),
    );
  }

  /** Hands this Multi to `stage`, now, and returns whatever that returns. It keeps a long chain in one sentence. */
  stage<R>(stage: (multi: Multi<T>) => R): R {
    return requireFunction(stage, 'stage(stage)')(this.self());
  }

  /** Short for `onItem().transform(mapper)`. If `mapper` throws, the source is cancelled and the stream fails. */
  map<R>(mapper: (item: T) => R): Multi<R> {
    return this.make.multi(mapItems(this.source, requireFunction(mapper, 'map(mapper)')));
  }

  /** Keeps the items that the type guard accepts, and narrows them. If it throws, the stream fails. */
  filter<S extends T>(guard: (item: T) => item is S): Multi<S>;
  /** Short for `select().where(predicate)`. If `predicate` throws, the source is cancelled and the stream fails. */
  filter(predicate: (item: T) => boolean): Multi<T>;
  filter(predicate: (item: T) => boolean): Multi<T> {
    return this.make.multi(filterItems(this.source, requireFunction(predicate, 'filter(predicate)')));
  }

  /** Short for `onItem().transformToMulti(mapper).merge()`: up to 256 at once. A failure or a cancel stops them all. */
  flatMap<S extends StreamLike>(mapper: (item: T, scope: Scope) => S): Multi<ElementOf<S>> {
    const call = 'flatMap(mapper)';
    return this.make.multi(merge(this.source, toStreams(requireFunction(mapper, call), call), DEFAULT_CONCURRENCY));
  }

  /** Short for `onItem().transformToMulti(mapper).concatenate()`: one at a time. A failure or a cancel stops it. */
  concatMap<S extends StreamLike>(mapper: (item: T, scope: Scope) => S): Multi<ElementOf<S>> {
    const call = 'concatMap(mapper)';
    return this.make.multi(concatenate(this.source, toStreams(requireFunction(mapper, call), call)));
  }

  /** Short for `onItem().invoke(callback)`. If it throws, the stream fails. To wait for a promise, use `call`. */
  invoke(callback: (item: T) => void): Multi<T> {
    return this.make.multi(peekItems(this.source, requireFunction(callback, 'invoke(callback)')));
  }

  /** Short for `onItem().call(action)`. The action's failure fails the stream, and a cancel reaches it. */
  call(action: (item: T, scope: Scope) => UniLike): Multi<T> {
    const call = 'call(action)';
    return this.make.multi(concatenate(this.source, afterAction(requireFunction(action, call), call)));
  }

  /** `Multi` is the only subclass. */
  private self(): Multi<T> {
    return this as unknown as Multi<T>;
  }
}
