import {
  advice,
  DEFAULT_BUFFER_LIMIT,
  hasMethod,
  isThenable,
  refuseArguments,
  requireArgument,
  requireFunction,
  requireInteger,
  requireOptions,
  requirePositive,
  requireString,
  toFunction,
} from '@mutiny-ts/core/base';
import type { Context, Scope } from '@mutiny-ts/core/base';
import {
  argumentToSource,
  ArraySource,
  Deferred,
  emitterLimit,
  EmitterSource,
  EMPTY,
  Failed,
  fromEvents,
  fromObservable,
  isObservable,
  fromUni,
  generate,
  iterableToSource,
  NOTHING,
  Range,
  SourceHolder,
  supplierToSource,
} from '@mutiny-ts/core/multi';
import type {
  EmitterStrategy,
  EventEmitterLike,
  EventOptions,
  EventTargetLike,
  GeneratorEmitter,
  MultiEmitter,
  ObservableLike,
  ObservableSource,
  Publisher,
  Source,
} from '@mutiny-ts/core/multi';
import { defer, supplied, supplierToNode } from '@mutiny-ts/core/uni';
import { convert } from '../converter.js';
import type { Converter } from '../converter.js';
import type { Make } from '../make.js';
import { warnOfStateForm } from '../state-form.js';
import type { ElementOf, FailureOr, ItemOf, ReadableStreamLike, StreamLike, UniLike } from '../types.js';
import type { Multi } from '../uni-and-multi.js';
import { MultiResource } from './multi-resource.js';
import { MultiTimePulse } from './multi-time-pulse.js';

type AnyIterable<T> = (Iterable<T> & object) | AsyncIterable<T>;

/** The sources of a {@link Multi}. Reached through `Multi.createFrom()`. */
export class MultiCreate {
  /** @internal */
  constructor(private readonly make: Make) {}

  /** Emits one item, even a null one. A function is called for each subscription, and what it throws is the failure. */
  item<T>(item: T | (() => T)): Multi<T>;
  item<T>(item: T | (() => T), second?: unknown): Multi<T> {
    warnOfStateForm(second, 'Multi', 'item');
    requireArgument(arguments.length, 'Multi.createFrom().item(item)');
    if (typeof item !== 'function') return this.items(item);
    return this.make.multi(new Deferred(() => new ArraySource([(item as () => T)()])));
  }

  /** Emits the arguments in order, and completes. An array is one item: for its elements, use {@link iterable}. */
  items<T>(...items: T[]): Multi<T>;
  /** The same, for items of different types. */
  items<A extends readonly unknown[]>(...items: A): Multi<A[number]>;
  items<T>(...items: T[]): Multi<T> {
    return this.make.multi(new ArraySource(items));
  }

  /** As {@link MultiCreate.item}, but `null` or `undefined` gives an empty stream. */
  optional<T>(item: T | (() => T)): Multi<NonNullable<T>> {
    requireArgument(arguments.length, 'Multi.createFrom().optional(item)');
    const supply = toFunction(item);
    return this.make.multi(new Deferred(() => new ArraySource([supply()].filter((value) => value != null))));
  }

  /**
   * Emits the elements of an iterable or an async iterable, taking one for each that is requested. What its iterator
   * throws is the failure, and a cancel calls its `return`.
   *
   * A generator object or a stream can be read only once, and a second subscription fails. To retry one, pass a
   * function that makes it.
   *
   * @example
   * Multi.createFrom().iterable(async function* ({ signal }) { yield await fetchUser(7, signal); })
   */
  iterable<T>(iterable: AnyIterable<T> | ((scope: Scope) => AnyIterable<T>)): Multi<T> {
    const call = 'Multi.createFrom().iterable(iterable)';
    if (typeof iterable !== 'function') return this.make.multi(iterableToSource(iterable, call, 'iterable'));
    return this.make.multi(new Deferred((scope) => iterableToSource(iterable(scope), call, "the function's result")));
  }

  /** Emits the whole numbers from `start` up to, but without, `end`. */
  range(start: number, end: number): Multi<number> {
    const call = 'Multi.createFrom().range(start, end)';
    requireInteger(start, call);
    if (end !== Infinity) requireInteger(end, call, 'end');
    if (end < start) throw new RangeError(advice(end, `no less than start, ${start}`, call, 'end'));
    return this.make.multi(new Range(start, end));
  }

  /** Completes at once. */
  empty<T = never>(): Multi<T> {
    return this.make.multi(EMPTY);
  }

  /** Never emits and never ends. Only a cancel stops it. */
  nothing<T = never>(): Multi<T> {
    return this.make.multi(NOTHING);
  }

  /** Fails at once with `failure`, which may be any value. A function is called for each subscription. */
  failure<T = never>(failure: FailureOr): Multi<T> {
    requireArgument(arguments.length, 'Multi.createFrom().failure(failure)');
    return this.make.multi(new Failed(toFunction<unknown, []>(failure)));
  }

  /** Emits the item of `uni`, unless it is null. The first request starts it. Its failure and a cancel pass. */
  uni<T>(uni: UniLike<T> | ((scope: Scope) => UniLike<T>)): Multi<NonNullable<T>> {
    return this.make.multi(fromUni(supplierToNode<T>(uni, 'Multi.createFrom().uni(uni)')));
  }

  /**
   * Calls `supplier` at the first request, and emits the result of its promise, unless that is null. A rejection is the
   * failure, and a cancel aborts the scope's signal. A bare promise is accepted too, but a retry cannot start it again.
   */
  promise<T>(supplier: ((scope: Scope) => PromiseLike<T>) | PromiseLike<T>): Multi<NonNullable<T>>;
  /** The same, for a supplier whose branches give promises of different types. The item is their union. */
  promise<P extends PromiseLike<unknown>>(supplier: ((scope: Scope) => P) | P): Multi<NonNullable<ItemOf<P>>>;
  promise(supplier: unknown, second?: unknown): Multi<unknown> {
    warnOfStateForm(second, 'Multi', 'promise');
    return this.make.multi(fromUni(supplierToNode(supplier, 'Multi.createFrom().promise(supplier)')));
  }

  /** Reads a Reactive Streams publisher. Demand, its failure and a cancel pass. If it emits too much, the stream fails. */
  publisher<T>(publisher: Publisher<T>): Multi<T> {
    return this.make.multi(argumentToSource(publisher, 'Multi.createFrom().publisher(publisher)'));
  }

  /**
   * Adapts callback code. `producer` runs for each subscription, and pushes into the emitter, then or later. Items that
   * were not requested yet wait in a buffer of `bufferSize`, by default 1,048,576; past that, the stream fails with a
   * `BackPressureFailure`. If `producer` throws, the stream fails. A cancel runs the emitter's clean-ups.
   *
   * In place of the size, a strategy may say what happens to such an item: `'buffer'` it, `'drop'` it, keep only the
   * `'latest'`, or fail at once with `'error'`.
   *
   * @example
   * Multi.createFrom().emitter<Date>((emitter) => {
   *   const timer = setInterval(() => emitter.emit(new Date()), 1000);
   *   emitter.onTermination(() => clearInterval(timer));
   * })
   */
  emitter<T>(
    producer: (emitter: MultiEmitter<T>, scope: Scope) => void,
    bufferSize: number | EmitterStrategy = DEFAULT_BUFFER_LIMIT,
  ): Multi<T> {
    const call = 'Multi.createFrom().emitter(producer, bufferSize)';
    requireFunction(producer, call);
    if (typeof bufferSize === 'string') {
      if (!['buffer', 'drop', 'latest', 'error'].includes(bufferSize)) {
        const expected = "a number, or one of 'buffer', 'drop', 'latest', 'error'";
        throw new TypeError(advice(bufferSize, expected, call, 'bufferSize'));
      }
      return this.make.multi(new EmitterSource(producer, emitterLimit(DEFAULT_BUFFER_LIMIT, bufferSize)));
    }
    return this.make.multi(new EmitterSource(producer, emitterLimit(requirePositive(bufferSize, call, 'bufferSize'))));
  }

  /** Asks `supplier` for a stream at each subscription. If it throws, the Multi fails. A cancel reaches that stream. */
  deferred<S extends StreamLike>(supplier: (scope: Scope) => S): Multi<ElementOf<S>>;
  deferred<S extends StreamLike>(supplier: (scope: Scope) => S, second?: unknown): Multi<ElementOf<S>> {
    warnOfStateForm(second, 'Multi', 'deferred');
    const call = 'Multi.createFrom().deferred(supplier)';
    return this.make.multi(supplierToSource(requireFunction(supplier, call), call));
  }

  /** As {@link deferred}, with the subscription's context as the first argument. */
  context<S extends StreamLike>(supplier: (context: Context, scope: Scope) => S): Multi<ElementOf<S>> {
    const call = 'Multi.createFrom().context(supplier)';
    requireFunction(supplier, call);
    return this.make.multi(supplierToSource((scope: Scope) => supplier(scope.context, scope), call));
  }

  /**
   * Reads a web stream, such as the body of a `fetch`, as its chunks are requested. Its error is the failure, and a cancel
   * cancels it. It can be read only once, so to retry, pass a function that opens one.
   */
  readableStream<T>(stream: ReadableStreamLike<T> | ((scope: Scope) => ReadableStreamLike<T>)): Multi<T> {
    const call = 'Multi.createFrom().readableStream(stream)';
    const read = (value: unknown, parameter: string): Source<T> => {
      if (hasMethod(value, 'getReader')) return argumentToSource(value, call);
      throw new TypeError(advice(value, 'a web ReadableStream', call, parameter));
    };
    if (typeof stream !== 'function') return this.make.multi(read(stream, 'stream'));
    return this.make.multi(new Deferred((scope) => read(stream(scope), "the function's result")));
  }

  /**
   * Reads an Observable, such as RxJS's or the browser's own. It cannot be slowed down, so items wait for demand in a
   * buffer of 1,048,576. Its error is the failure, after those items, and a cancel unsubscribes.
   */
  observable<S extends ObservableLike<unknown> | ObservableSource<unknown>>(observable: S): Multi<ElementOf<S>> {
    const isReadable = hasMethod(observable, 'subscribe') || isObservable(observable);
    if (observable instanceof SourceHolder || isThenable(observable) || !isReadable) {
      throw new TypeError(advice(observable, 'an Observable', 'Multi.createFrom().observable(observable)'));
    }
    return this.make.multi(fromObservable<ElementOf<S>>(observable));
  }

  /**
   * Listens to an `EventTarget` for each subscription. Events wait for demand in a buffer; past its size, the stream fails
   * with a `BackPressureFailure`. Any end, a cancel too, removes the listeners.
   */
  events<T = Event>(target: EventTargetLike, name: string, options?: EventOptions): Multi<T>;
  /** The same for an `EventEmitter`. The item is an event's first argument, and an `'error'` event is the failure. */
  events<T = unknown>(emitter: EventEmitterLike, name: string | symbol, options?: EventOptions): Multi<T>;
  events<T>(target: EventTargetLike | EventEmitterLike, name: string | symbol, options: EventOptions = {}): Multi<T> {
    const call = 'Multi.createFrom().events(target, name, options)';
    const {
      endsOn,
      failsOn,
      bufferSize = DEFAULT_BUFFER_LIMIT,
    } = requireOptions(options, ['endsOn', 'failsOn', 'bufferSize'], call);
    for (const [parameter, event] of Object.entries({ name, endsOn: endsOn ?? name, failsOn: failsOn ?? name })) {
      if (typeof event !== 'symbol') requireString(event, call, parameter);
    }
    return this.make.multi(fromEvents(target, name, options, requirePositive(bufferSize, call, 'bufferSize')));
  }

  /** Counts the beats of a clock. The chain goes on with the period: `.every('1s')`. */
  ticks(): MultiTimePulse;
  ticks(...args: unknown[]): MultiTimePulse {
    refuseArguments(args, 'Multi.createFrom().ticks()', 'ticks().every(period)');
    return new MultiTimePulse(this.make);
  }

  /**
   * Runs `step` for as long as items are requested. It emits, or ends the stream, and returns the next state. If it
   * throws, the stream fails. After a cancel it is not called again.
   *
   * @example
   * Multi.createFrom().generator<number, number>(() => 1, (n, emitter) => (emitter.emit(n), n * 2))
   */
  generator<S, T>(initial: S | (() => S), step: (state: S, emitter: GeneratorEmitter<T>) => S): Multi<T> {
    requireFunction(step, 'Multi.createFrom().generator(initial, step)', 'step');
    return this.make.multi(generate(toFunction(initial), step));
  }

  /**
   * Acquires a resource for each subscription, and streams from it. If `acquire` throws, the stream fails. The chain goes
   * on with how to release it after any end, a cancel too: `.withFinalizer(…)`.
   */
  resource<R, S extends StreamLike>(
    acquire: () => R,
    stream: (resource: R, scope: Scope) => S,
  ): MultiResource<R, ElementOf<S>> {
    const call = 'Multi.createFrom().resource(acquire, stream)';
    requireFunction(acquire, call);
    return new MultiResource<R, ElementOf<S>>(
      supplied(acquire),
      requireFunction(stream, call, 'stream'),
      call,
      this.make,
    );
  }

  /**
   * As {@link resource}, where a Uni or a promise gives it. A cancel aborts its signal, and starts no new attempt. If
   * a promise gives its item all the same, the remaining steps of `acquire` run, and the resource is released.
   */
  resourceFromUni<U extends UniLike, S extends StreamLike>(
    acquire: (scope: Scope) => U,
    stream: (resource: ItemOf<U>, scope: Scope) => S,
  ): MultiResource<ItemOf<U>, ElementOf<S>> {
    const call = 'Multi.createFrom().resourceFromUni(acquire, stream)';
    const acquiring = defer<ItemOf<U>>(requireFunction(acquire, call), call);
    return new MultiResource(acquiring, requireFunction(stream, call, 'stream'), call, this.make);
  }

  /** Hands `instance` to `converter`, now, and returns its stream. What it throws is thrown here. */
  converter<I, T>(converter: Converter<I, Multi<T>>, instance: I): Multi<T> {
    const call = 'Multi.createFrom().converter(converter, instance)';
    return this.make.multi(argumentToSource(convert(converter, instance), call, "the converter's result"));
  }
}
