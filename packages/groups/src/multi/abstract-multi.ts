import {
  advice,
  hasTag,
  isIterable,
  NO_OPTIONS,
  refuseArguments,
  requireFunction,
  requireObserver,
  requirePositive,
  requireScheduler,
  requireString,
  toFailureFilter,
  toRunOptions,
} from '@mutiny-ts/core/base';
import type { ClassOf, Context, RunOptions, Scheduler, Scope } from '@mutiny-ts/core/base';
import {
  afterAction,
  argumentToSource,
  CapDemand,
  concatenate,
  DEFAULT_CONCURRENCY,
  DEFAULT_PREFETCH,
  EmitOn,
  filterItems,
  first,
  forEach,
  loggedStream,
  mapItems,
  merge,
  MultiIterator,
  Named,
  peekItems,
  perSubscription,
  plugGenerator,
  Replay,
  SourceHolder,
  Split,
  StreamFromUni,
  subscribeToMulti,
  supplierToSource,
  toHotStream,
  toStreams,
} from '@mutiny-ts/core/multi';
import type { ReactiveStreamsSubscriber, Source, Subscriber } from '@mutiny-ts/core/multi';
import { map, sleep, toPromise } from '@mutiny-ts/core/uni';
import { attaching } from '../item-with-context.js';
import type { ItemWithContext } from '../item-with-context.js';
import type { Make } from '../make.js';
import { INSPECT, show, showAsJson, withName } from '../printing.js';
import type { ElementOf, StreamLike, UniLike } from '../types.js';
import type { Multi, Uni } from '../uni-and-multi.js';
import { MultiBroadcast } from './multi-broadcast.js';
import { MultiCollect } from './multi-collect.js';
import { MultiConvert } from './multi-convert.js';
import { MultiDemandPacing } from './multi-demand-pacing.js';
import { MultiDemandPausing } from './multi-demand-pausing.js';
import { MultiGroup } from './multi-group.js';
import { MultiIfNoItem } from './multi-if-no-item.js';
import { MultiOnCancel } from './multi-on-cancel.js';
import { MultiOnCompletion } from './multi-on-completion.js';
import { MultiOnFailure } from './multi-on-failure.js';
import { MultiOnItem } from './multi-on-item.js';
import { MultiOnRequest } from './multi-on-request.js';
import { MultiOnSubscribe } from './multi-on-subscribe.js';
import { MultiOnTerminate } from './multi-on-terminate.js';
import { MultiOverflow } from './multi-overflow.js';
import { MultiSelect } from './multi-select.js';
import { MultiSkip } from './multi-skip.js';
import { MultiSplitter } from './multi-splitter.js';
import { MultiSubscribe } from './multi-subscribe.js';

/** The instance methods of {@link Multi}: the ways into its groups, and shortcuts for their most used operators. */
export abstract class AbstractMulti<out T> extends SourceHolder<T> implements AsyncIterable<T> {
  /** @internal */
  abstract get make(): Make;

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

  /** What to do when the stream completes. */
  onCompletion(): MultiOnCompletion<T> {
    return new MultiOnCompletion(this.source, this.make, 'onCompletion()');
  }

  /** What to do at each subscription, before the source starts. */
  onSubscription(): MultiOnSubscribe<T> {
    return new MultiOnSubscribe(this.source, this.make);
  }

  /** What to do at the end, be it completion, a failure or a cancel. */
  onTermination(): MultiOnTerminate<T> {
    return new MultiOnTerminate(this.source, this.make);
  }

  /** What to do when the subscriber requests items. */
  onRequest(): MultiOnRequest<T> {
    return new MultiOnRequest(this.source, this.make);
  }

  /** What to do with items that come faster than they are requested. */
  onOverflow(): MultiOverflow<T> {
    return new MultiOverflow(this.source, this.make);
  }

  /** Sets a timeout for each item. */
  ifNoItem(): MultiIfNoItem<T> {
    return new MultiIfNoItem(this.source, this.make);
  }

  /** Which items to keep. */
  select(): MultiSelect<T> {
    return new MultiSelect(this.source, this.make);
  }

  /** Which items to drop. */
  skip(): MultiSkip<T> {
    return new MultiSkip(this.source, this.make);
  }

  /** Bundles the items by key, by number or by time. */
  group(): MultiGroup<T> {
    return new MultiGroup(this.source, this.make);
  }

  /** Shares one run between subscribers, with back-pressure. */
  broadcast(): MultiBroadcast<T> {
    return new MultiBroadcast(this.source, this.make);
  }

  /** Limits the rate at which the source is asked for items. */
  paceDemand(): MultiDemandPacing<T> {
    return new MultiDemandPacing(this.source, this.make);
  }

  /** Lets other code pause and resume the stream. */
  pauseDemand(): MultiDemandPausing<T> {
    return new MultiDemandPausing(this.source, this.make);
  }

  /** Turns this Multi into another type. */
  convert(): MultiConvert<T> {
    return new MultiConvert(this.self());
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

  /** Makes `for await` work. Each turn requests one item. A failure is thrown. Leaving the loop cancels, and waits for the clean-ups. */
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

  /**
   * Runs the source once, at full speed, from the first subscription on, and replays its items and its end, a failure
   * too, to every subscriber. A cancel does not stop it. Past 1,048,576 items it fails: see `createBy().replaying()`.
   */
  cache(): Multi<T>;
  cache(...args: unknown[]): Multi<T> {
    refuseArguments(args, 'cache()', 'Multi.createBy().replaying().upTo(n).ofMulti(multi)');
    return this.make.multi(new Replay(this.source, [], undefined, 'cache()'));
  }

  /**
   * Starts the source **now**, at full speed, and for good. Each subscriber gets the items from its subscription on, and
   * the end, a failure too. One that has not requested an item when it comes fails with a `BackPressureFailure`.
   */
  toHotStream(): Multi<T> {
    return this.make.multi(toHotStream(this.source));
  }

  /**
   * Deals the items out to one branch for each of `keys`, from one run of the source. If `keyOf` throws, or gives another
   * key, the source is cancelled and every branch fails.
   *
   * @example
   * const numbers = Multi.createFrom().range(0, 10).split(['odd', 'even'], (n) => (n % 2 ? 'odd' : 'even'));
   * const [odd, even] = await numbers.get('odd').collect().asList().and(numbers.get('even').collect().asList());
   */
  split<const K>(keys: Iterable<K>, keyOf: (item: T) => NoInfer<K>): MultiSplitter<K, T> {
    const call = 'split(keys, keyOf)';
    const known = new Set(isIterable(keys) ? (keys as Iterable<K>) : []);
    if (known.size === 0) throw new TypeError(advice(keys, 'an array of one key or more', call));
    return new MultiSplitter(new Split(this.source, known, requireFunction(keyOf, call, 'keyOf')), this.make);
  }

  /** Asks the source for at most `max` items at a time, and for more once they have come. A failure and a cancel pass. */
  capDemandsTo(max: number): Multi<T> {
    requirePositive(max, 'capDemandsTo(max)');
    return this.capDemandsUsing((demand) => Math.min(demand, max));
  }

  /** As {@link capDemandsTo}, where `cap` picks each portion, from 1 to the open demand. Anything else fails the stream. */
  capDemandsUsing(cap: (demand: number) => number): Multi<T> {
    return this.make.multi(new CapDemand(this.source, requireFunction(cap, 'capDemandsUsing(cap)')));
  }

  /** Delivers every signal from a task of `scheduler`, reading `bufferSize` items ahead. A failure comes after them. */
  emitOn(scheduler: Scheduler, bufferSize = DEFAULT_PREFETCH): Multi<T> {
    const call = 'emitOn(scheduler, bufferSize)';
    requireScheduler(scheduler, call);
    return this.make.multi(new EmitOn(this.source, scheduler, requirePositive(bufferSize, call, 'bufferSize')));
  }

  /** Starts the source from a task of `scheduler`. After a cancel before that, it never starts. */
  runSubscriptionOn(scheduler: Scheduler): Multi<T> {
    const hop = sleep(0, requireScheduler(scheduler, 'runSubscriptionOn(scheduler)'));
    return this.make.multi(new StreamFromUni(map(hop, () => this.source)));
  }

  /**
   * Names all that is above it. Our exceptions give the nearest name in their message, `Infrastructure.observe` hears each run start
   * and end, and `mutiny-ts/otel` makes a span of it. Keep ids out of it. A user's failure and a cancel pass untouched.
   */
  named(name: string): Multi<T> {
    requireString(name, 'named(name)');
    return withName(this.make.multi(new Named(this.source, name)), name);
  }

  /** For `JSON.stringify`, which cannot wait for a result. It gives a text that says so, and warns once. */
  toJSON(): string {
    return showAsJson('Multi', this);
  }

  /** @internal */
  [INSPECT](): string {
    return show('Multi', this);
  }

  /** Logs every signal, request and cancel that passes. See `Infrastructure.setOperatorLogger`. */
  log(identifier = 'Multi'): Multi<T> {
    return this.make.multi(loggedStream(this.source, requireString(identifier, 'log(identifier)')));
  }

  /** Builds the rest of the chain at each subscription, with its context at hand. If `builder` throws, the stream fails. */
  withContext<S extends StreamLike>(builder: (multi: Multi<T>, context: Context) => S): Multi<ElementOf<S>> {
    const call = 'withContext(builder)';
    requireFunction(builder, call);
    return this.make.multi(supplierToSource(({ context }: Scope) => builder(this.self(), context), call));
  }

  /** Pairs each item with the subscription's context. A failure or a cancel passes. */
  attachContext(): Multi<ItemWithContext<T>> {
    return this.make.multi(perSubscription((context) => mapItems(this.source, attaching<T>(context))));
  }

  /**
   * Applies an operator of your own, now. It must return a stream. What it throws is thrown here.
   *
   * An `async function*` runs anew for each subscription. A cancel makes its `for await` throw, so that its `finally`
   * blocks run and the code after its loop does not.
   *
   * A cancel does not interrupt anything else that the generator awaits, so a `Response` that it is waiting to read from
   * stays open. Fetch in `concatMap((item, { signal }) => …)` instead, and pass that signal to `fetch`.
   */
  plug<S extends StreamLike>(operator: (multi: Multi<T>) => S): Multi<ElementOf<S>> {
    const call = 'plug(operator)';
    const { make } = this;
    const read = (result: S): Source<ElementOf<S>> => argumentToSource(result, call, "the operator's result");
    const first = requireFunction(operator, call)(this.self());
    const source = read(first);
    if (!hasTag(first, 'AsyncGenerator')) return make.multi(source);
    return make.multi(
      plugGenerator(this.source, (input) => {
        const generator = operator(this.withSource(input));
        // An operator that gives the same generator every time must still fail its second subscriber.
        const output = generator === first ? source : read(generator);
        return { output, close: () => (generator as Partial<AsyncGenerator>).return?.(undefined) };
      }),
    );
  }

  /** Hands this Multi to `stage`, now, and returns whatever that returns. It keeps a long chain in one sentence. */
  stage<R>(stage: (multi: Multi<T>) => R): R {
    return requireFunction(stage, 'stage(stage)')(this.self());
  }

  /**
   * Short for `onItem().transform(mapper)`. If `mapper` throws, the source is cancelled and the stream fails. It does not
   * wait for a promise: for asynchronous work, use `concatMap`, or `onItem().transformToUni(mapper).merge(n)`.
   */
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

  /** Short for `onItem().invoke(callback)`. If it throws, the stream fails. To wait for a promise or run a Uni, use `call`. */
  invoke(callback: (item: T) => void): Multi<T> {
    return this.make.multi(peekItems(this.source, requireObserver(callback, 'invoke(callback)')));
  }

  /**
   * Short for `onItem().call(action)`. The action's failure fails the stream, and a cancel reaches it.
   * It gives a Multi, and `await multi` runs nothing: to run the action on every item, use `forEach`.
   */
  call(action: (item: T, scope: Scope) => UniLike): Multi<T> {
    const call = 'call(action)';
    return this.make.multi(concatenate(this.source, afterAction(requireFunction(action, call), call)));
  }

  /** @internal A Multi of the same kind, which for a group has the same key. */
  protected withSource<R>(source: Source<R>): Multi<R> {
    return this.make.multi(source);
  }

  /** Every subclass is a `Multi`. */
  private self(): Multi<T> {
    return this as unknown as Multi<T>;
  }
}
