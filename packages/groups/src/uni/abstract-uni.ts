import {
  cleanUpName,
  isThenable,
  NO_OPTIONS,
  refuseArguments,
  requireArgument,
  requireContext,
  requireFunction,
  requireObserver,
  requireScheduler,
  requireString,
  toFailureFilter,
  toFunction,
  toRunOptions,
  UNI_BRAND,
} from '@mutiny-ts/core/base';
import type { ClassOf, Context, RunOptions, Scheduler, Scope } from '@mutiny-ts/core/base';
import { fromUni } from '@mutiny-ts/core/multi';
import {
  andThen,
  argumentToNode,
  callOnItem,
  chain,
  defer,
  DelegatingIterator,
  emitOn,
  guarded,
  ifNull,
  lazy,
  logged,
  map,
  named,
  NULL,
  onTermination,
  peek,
  settled,
  sleep,
  supplied,
  toPromise,
  VOID,
} from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';
import type { Guard } from '@mutiny-ts/guards';
import type { Tuple2 } from '@mutiny-ts/tuples';
import { attaching } from '../item-with-context.js';
import type { ItemWithContext } from '../item-with-context.js';
import type { Make } from '../make.js';
import { INSPECT, show, showAsJson, withName } from '../printing.js';
import type { ItemOf, UniIterator, UniLike } from '../types.js';
import type { Multi, Uni } from '../uni-and-multi.js';
import { UniAndGroup } from './uni-and-group.js';
import { UniAwait } from './uni-await.js';
import { UniConvert } from './uni-convert.js';
import { UniIfNoItem } from './uni-if-no-item.js';
import { UniMemoize } from './uni-memoize.js';
import { UniOnCancel } from './uni-on-cancel.js';
import { UniOnFailure } from './uni-on-failure.js';
import { UniOnItemOrFailure } from './uni-on-item-or-failure.js';
import { UniOnItem } from './uni-on-item.js';
import { UniOnSubscribe } from './uni-on-subscribe.js';
import { UniOnTerminate } from './uni-on-terminate.js';
import { UniOr } from './uni-or.js';
import { UniRepeat } from './uni-repeat.js';
import { UniSubscribe } from './uni-subscribe.js';

/** The instance methods of {@link Uni}: the ways into its groups, and shortcuts for their most used operators. */
export abstract class AbstractUni<out T> implements PromiseLike<T> {
  /** @internal */
  abstract readonly node: UniNode<T>;

  /** @internal */
  protected abstract get make(): Make;

  /** @internal */
  get [UNI_BRAND](): true {
    return true;
  }

  /** What to do with the item. */
  onItem(): UniOnItem<T> {
    return new UniOnItem(this.node, this.make);
  }

  /** What to do with any failure: recover, retry, or look at it. */
  onFailure(): UniOnFailure<T>;
  /** What to do with a failure that the type guard accepts. Others pass untouched. */
  onFailure<E>(guard: (failure: unknown) => failure is E): UniOnFailure<T, E>;
  /** What to do with a failure that the predicate accepts. Others pass untouched. */
  onFailure(predicate: (failure: unknown) => boolean): UniOnFailure<T>;
  /** What to do with a failure of this class. Others pass untouched. */
  onFailure<E>(type: ClassOf<E>): UniOnFailure<T, E>;
  onFailure(...filter: unknown[]): UniOnFailure<T> {
    return new UniOnFailure(this.node, toFailureFilter(filter), this.make);
  }

  /** What to do with the result, whichever it is. */
  onItemOrFailure(): UniOnItemOrFailure<T> {
    return new UniOnItemOrFailure(this.node, this.make);
  }

  /** What to do at each subscription, before the source starts. */
  onSubscription(): UniOnSubscribe<T> {
    return new UniOnSubscribe(this.node, this.make);
  }

  /** What to do at the end, be it an item, a failure or a cancel. */
  onTermination(): UniOnTerminate<T> {
    return new UniOnTerminate(this.node, this.make);
  }

  /** What to do if the subscription is cancelled before there is a result. */
  onCancellation(): UniOnCancel<T> {
    return new UniOnCancel(this.node, this.make);
  }

  /** Sets a timeout. Above a `retry()` it is for each attempt; below one it is for all of them together. */
  ifNoItem(): UniIfNoItem<T> {
    return new UniIfNoItem(this.node, this.make);
  }

  /** Combines this Uni with others. */
  and(): UniAndGroup<T>;
  /** Runs both at once, and pairs their items. A failure of one cancels the other, and a cancel reaches both. */
  and<U extends UniLike>(other: U): Uni<Tuple2<T, ItemOf<U>>>;
  and(...others: UniLike[]): unknown {
    const group = new UniAndGroup(this.node, this.make);
    if (others.length === 0) return group;
    if (others.length > 1) {
      throw new TypeError(`and(other) takes one Uni; got ${others.length}. Write uni.and().unis(b, c).asTuple()`);
    }
    return group.uni(this.make.uni(argumentToNode(others[0], 'and(other)'))).asTuple();
  }

  /** Races this Uni against others. */
  or(): UniOr<T>;
  or(...args: unknown[]): UniOr<T> {
    refuseArguments(args, 'uni.or()', 'uni.or().unis(other)');
    return new UniOr(this.node, this.make);
  }

  /**
   * Lets guards, such as a `CircuitBreaker` or a `RateLimiter`, decide whether and when the source starts; the first one is
   * asked first. A refusal is the failure. A cancel leaves any queue. Each attempt of a retry below it asks again.
   * A call that enters its own `Bulkhead` again can deadlock, so guard the outer call or the inner one, not both.
   *
   * @example
   * call.ifNoItem().after('2s').fail().guardedBy(breaker, bulkhead).onFailure().retry().withBackOff('100ms').atMost(3)
   */
  guardedBy(...guards: Guard[]): Uni<T> {
    return this.make.uni(guarded(this.node, guards));
  }

  /**
   * Shares one run, and its result, between subscribers. Put a timeout above it: below it, each caller gives up alone, while a hung
   * run goes on to block the next.
   */
  memoize(): UniMemoize<T> {
    return new UniMemoize(this.node, this.make);
  }

  /** Short for `memoize().indefinitely()`: the first result, even a failure, is kept for good. */
  cache(): Uni<T>;
  cache(...args: unknown[]): Uni<T> {
    refuseArguments(args, 'cache()', 'memoize().forFixedDuration(duration)');
    return this.memoize().indefinitely();
  }

  /** Runs this Uni again and again, as a stream of its items. */
  repeat(): UniRepeat<NonNullable<T>> {
    return new UniRepeat(() => this.node as UniNode<NonNullable<T>>, this.make);
  }

  /** Turns this Uni into another type. */
  convert(): UniConvert<T> {
    return new UniConvert(this.self());
  }

  /** Ways to run this Uni. Nothing runs until one of them is called. */
  subscribe(): UniSubscribe<T>;
  subscribe(...args: unknown[]): UniSubscribe<T> {
    refuseArguments(args, 'uni.subscribe()', 'uni.subscribe().with(onItem, onFailure)');
    return new UniSubscribe(this.node, NO_OPTIONS);
  }

  /** Ways to run this Uni for a promise, with or without a time limit. */
  await(options?: RunOptions): UniAwait<T> {
    return new UniAwait(this.node, toRunOptions(options, 'await(options)'));
  }

  /** Short for `await({ context })`. */
  awaitUsing(context: Context): UniAwait<T> {
    return this.await({ context: requireContext(context, 'awaitUsing(context)') });
  }

  /**
   * Makes `await uni` work. Each call runs the Uni anew, and cannot be cancelled: for that, use `toPromise`. An `async`
   * function that returns a Uni runs it too, so return it from a plain function to keep it lazy.
   *
   * A Uni that you await in an `async` body is a run of its own, so it escapes a cancel or a timeout around that body.
   * Join the steps with `chain`, or with `yield*` in `Uni.createFrom().steps(…)`.
   *
   * A Uni that nothing awaits never runs. typescript-eslint's `no-floating-promises` sees that only with the option
   * `checkThenables: true`.
   */
  then<A = T, B = never>(
    onItem?: ((item: T) => A | PromiseLike<A>) | null,
    onFailure?: ((failure: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    return toPromise(this.node, NO_OPTIONS).then(onItem, onFailure);
  }

  /** Makes `yield* uni` work inside `Uni.createFrom().steps(…)`. It gives the item, or throws the failure. */
  [Symbol.iterator](): UniIterator<T> {
    return new DelegatingIterator(this.self());
  }

  /**
   * Runs this Uni now. The promise rejects with its failure. An abort cancels it, and rejects with the signal's reason.
   * A promise cannot hold a thenable, so an item that is itself a Uni is run too; wrap it in an object to avoid that.
   *
   * Use it where a real `Promise` is needed. A Hono handler cannot return a Uni, so end its chain with
   * `toPromise({ signal: c.req.raw.signal })`. NestJS's `@Sse` takes no Uni or Multi either, but an Observable: give it
   * RxJS's `from(multi.convert().toObservable())`.
   */
  toPromise(options?: RunOptions): Promise<T> {
    return toPromise(this.node, toRunOptions(options, 'toPromise(options)'));
  }

  /** A stream of the item, or an empty one if that is null. The first request starts the Uni. Failure and cancel pass. */
  toMulti(): Multi<NonNullable<T>> {
    return this.make.multi(fromUni(this.node));
  }

  /** Delivers the item or the failure from a task of `scheduler`. A cancel drops that task. */
  emitOn(scheduler: Scheduler): Uni<T> {
    return this.make.uni(emitOn(this.node, requireScheduler(scheduler, 'emitOn(scheduler)')));
  }

  /** Starts the source from a task of `scheduler`. After a cancel before that, it never starts. */
  runSubscriptionOn(scheduler: Scheduler): Uni<T> {
    const hop = sleep(0, requireScheduler(scheduler, 'runSubscriptionOn(scheduler)'));
    return this.make.uni(andThen(hop, () => this.node));
  }

  /**
   * Names all that is above it. Our exceptions give the nearest name in their message, `Infrastructure.observe` hears each run start
   * and end, and `mutiny-ts/otel` makes a span of it. Keep ids out of it. A user's failure and a cancel pass untouched.
   */
  named(name: string): Uni<T> {
    requireString(name, 'named(name)');
    return withName(this.make.uni(named(this.node, name)), name);
  }

  /** For `JSON.stringify`, which cannot wait for a result. It gives a text that says so, and warns once. */
  toJSON(): string {
    return showAsJson('Uni', this);
  }

  /** @internal */
  [INSPECT](): string {
    return show('Uni', this);
  }

  /** Logs the subscription and its item, failure or cancel. See `Infrastructure.setOperatorLogger`. */
  log(identifier = 'Uni'): Uni<T> {
    return this.make.uni(logged(this.node, requireString(identifier, 'log(identifier)')));
  }

  /** Builds the rest of the chain at each subscription, with its context at hand. If `builder` throws, the Uni fails. */
  withContext<U extends UniLike>(builder: (uni: Uni<T>, context: Context) => U): Uni<ItemOf<U>> {
    const call = 'withContext(builder)';
    requireFunction(builder, call);
    return this.make.uni(defer(({ context }) => builder(this.self(), context), call));
  }

  /** Pairs the item with the subscription's context. A failure or a cancel passes. */
  attachContext(): Uni<ItemWithContext<T>> {
    return this.make.uni(lazy((context) => map(this.node, attaching(context)), this.node));
  }

  /** Applies an operator of your own, now. It must return a Uni. What it throws is thrown here. */
  plug<R>(operator: (uni: Uni<T>) => Uni<R>): Uni<R> {
    const call = 'plug(operator)';
    return this.make.uni(argumentToNode(requireFunction(operator, call)(this.self()), call, "the operator's result"));
  }

  /** Hands this Uni to `stage`, now, and returns whatever that returns. It keeps a long chain in one sentence. */
  stage<R>(stage: (uni: Uni<T>) => R): R {
    return requireFunction(stage, 'stage(stage)')(this.self());
  }

  /**
   * Short for `onItem().transform(mapper)`. If `mapper` throws, the Uni fails. For asynchronous work, use `chain`: a
   * promise from `mapper` is only an item, which no retry, timeout or cancel covers.
   */
  map<R>(mapper: (item: T) => R): Uni<R> {
    return this.make.uni(map(this.node, requireFunction(mapper, 'map(mapper)')));
  }

  /** Short for `onItem().transformToUni(mapper)`. That work's failure fails the Uni, and a cancel reaches it. */
  chain<U extends UniLike>(mapper: (item: T, scope: Scope) => U): Uni<ItemOf<U>> {
    const call = 'chain(mapper)';
    return this.make.uni(chain(this.node, requireFunction(mapper, call), call));
  }

  /** The same as {@link chain}. */
  flatMap<U extends UniLike>(mapper: (item: T, scope: Scope) => U): Uni<ItemOf<U>> {
    const call = 'flatMap(mapper)';
    return this.make.uni(chain(this.node, requireFunction(mapper, call), call));
  }

  /** Short for `onItem().invoke(callback)`. If it throws, the Uni fails. To wait for a promise or run a Uni, use `call`. */
  invoke(callback: (item: T) => void): Uni<T> {
    return this.make.uni(peek(this.node, requireObserver(callback, 'invoke(callback)')));
  }

  /** Short for `onItem().call(action)`. The action's failure fails the Uni, and a cancel reaches it. */
  call(action: (item: T, scope: Scope) => UniLike): Uni<T> {
    const call = 'call(action)';
    return this.make.uni(callOnItem(this.node, requireFunction(action, call), call));
  }

  /**
   * Runs `action` once, after an item, a failure or a cancel. If it returns a Uni or a promise, the result waits for
   * that, and after a cancel so do later clean-ups. If it fails, so does the Uni, with a `CompositeException` if that had
   * failed already.
   */
  eventually(action: (scope: Scope) => unknown): Uni<T> {
    const call = 'eventually(action)';
    const finalizer = settled(requireFunction(action, call));
    return this.make.uni(onTermination(this.node, cleanUpName(call, action), () => finalizer));
  }

  /** Drops the item, and goes on with another Uni or a promise. A failure passes; a cancel reaches whichever runs. */
  replaceWith<U extends UniLike>(next: U): Uni<ItemOf<U>>;
  /** Replaces the item with a value, or with what a function returns. A failure or a cancel passes. */
  replaceWith<R>(item: R | (() => R)): Uni<R>;
  replaceWith(...args: unknown[]): Uni<unknown> {
    const call = 'replaceWith(item)';
    requireArgument(args.length, call);
    const next = isThenable(args[0]) ? argumentToNode(args[0], call) : supplied(toFunction(args[0]));
    return this.make.uni(andThen(this.node, () => next));
  }

  /** Replaces the item with `null`. A failure or a cancel passes. */
  replaceWithNull(): Uni<null> {
    return this.make.uni(andThen(this.node, () => NULL));
  }

  /** Replaces the item with `undefined`. A failure or a cancel passes. */
  replaceWithVoid(): Uni<void> {
    return this.make.uni(andThen(this.node, () => VOID));
  }

  /** Short for `onItem().ifNull().continueWith(fallback)`. A failure or a cancel passes. */
  replaceIfNullWith<R>(fallback: R | (() => R)): Uni<NonNullable<T> | R> {
    requireArgument(arguments.length, 'replaceIfNullWith(fallback)');
    return this.make.uni(ifNull(this.node, supplied(toFunction(fallback))));
  }

  /** `Uni` is the only subclass. */
  private self(): Uni<T> {
    return this as unknown as Uni<T>;
  }
}
