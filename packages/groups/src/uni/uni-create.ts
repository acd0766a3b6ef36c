import {
  advice,
  isPromise,
  isThenable,
  requireArgument,
  requireFunction,
  thrower,
  toFunction,
} from '@mutiny-ts/core/base';
import type { Context, Scope } from '@mutiny-ts/core/base';
import { argumentToSource, first } from '@mutiny-ts/core/multi';
import type { Publisher } from '@mutiny-ts/core/multi';
import {
  argumentToNode,
  defer,
  failed,
  fromEmitter,
  NEVER,
  NULL,
  settled,
  steps,
  succeeded,
  supplied,
  supplierToNode,
  VOID,
} from '@mutiny-ts/core/uni';
import type { UniEmitter } from '@mutiny-ts/core/uni';
import { convert } from '../converter.js';
import type { Converter } from '../converter.js';
import type { Make } from '../make.js';
import { warnOfStateForm } from '../state-form.js';
import type { FailureOr, ItemOf, UniLike } from '../types.js';
import type { Multi, Uni } from '../uni-and-multi.js';
import { UniResource } from './uni-resource.js';

/** The sources of a {@link Uni}. Reached through `Uni.createFrom()`. */
export class UniCreate {
  /** @internal */
  constructor(private readonly make: Make) {}

  /**
   * Gives `item` at once. A function is called for each subscription, and what it throws is the failure.
   * For an `async` function, use {@link promise}: here no retry or timeout would cover it.
   */
  item<T>(item: T | (() => T)): Uni<T>;
  item<T>(item: T | (() => T), second?: unknown): Uni<T> {
    warnOfStateForm(second, 'Uni', 'item');
    requireArgument(arguments.length, 'Uni.createFrom().item(item)');
    return this.make.uni(typeof item === 'function' ? supplied(item as () => T) : succeeded(item));
  }

  /** As {@link UniCreate.item}, but `undefined` gives `null` too. What a function throws is the failure. */
  optional<T>(item: T | (() => T)): Uni<NonNullable<T> | null> {
    requireArgument(arguments.length, 'Uni.createFrom().optional(item)');
    const supply = toFunction(item);
    return this.make.uni(supplied(() => supply() ?? null));
  }

  /** Gives `null` at once. */
  nullItem(): Uni<null> {
    return this.make.uni(NULL);
  }

  /** Gives `undefined` at once. */
  voidItem(): Uni<void> {
    return this.make.uni(VOID);
  }

  /** Fails at once with `failure`, which may be any value. A function is called for each subscription. */
  failure<T = never>(failure: FailureOr): Uni<T> {
    requireArgument(arguments.length, 'Uni.createFrom().failure(failure)');
    return this.make.uni(typeof failure === 'function' ? supplied(thrower(failure)) : failed(failure));
  }

  /** Never gives a result. Only a cancel or a timeout ends it. */
  nothing<T = never>(): Uni<T> {
    return this.make.uni(NEVER);
  }

  /**
   * Calls `supplier` for each subscription, and gives the result of its promise. A rejection or a throw is the failure.
   * A cancel aborts the scope's signal.
   *
   * A cancel does not reach a Uni that an `async` supplier awaits, so the supplier goes on after a timeout. Use {@link steps}
   * for several calls in a row, or run each with `toPromise({ signal })`.
   *
   * A bare promise is accepted too. But it has started already, so a retry cannot start it again, nor a cancel stop it.
   *
   * @example
   * Uni.createFrom().promise(({ signal }) => fetch(url, { signal }))
   */
  promise<T>(supplier: ((scope: Scope) => PromiseLike<T>) | PromiseLike<T>): Uni<T>;
  /** The same, for a supplier whose branches give promises of different types. The item is their union. */
  promise<P extends PromiseLike<unknown>>(supplier: ((scope: Scope) => P) | P): Uni<ItemOf<P>>;
  promise(supplier: unknown, second?: unknown): Uni<unknown> {
    warnOfStateForm(second, 'Uni', 'promise');
    return this.make.uni(supplierToNode(supplier, 'Uni.createFrom().promise(supplier)'));
  }

  /**
   * Adapts callback code. `producer` runs for each subscription, and hands the result to the emitter, then or later.
   * If it throws, the Uni fails. A cancel runs the emitter's `onTermination` callbacks.
   *
   * @example
   * Uni.createFrom().emitter<string>((emitter) => {
   *   const timer = setTimeout(() => emitter.complete('ring'), 100);
   *   emitter.onTermination(() => clearTimeout(timer));
   * })
   */
  emitter<T>(producer: (emitter: UniEmitter<T>, scope: Scope) => void): Uni<T>;
  emitter<T>(producer: (emitter: UniEmitter<T>, scope: Scope) => void, second?: unknown): Uni<T> {
    warnOfStateForm(second, 'Uni', 'emitter');
    return this.make.uni(fromEmitter(requireFunction(producer, 'Uni.createFrom().emitter(producer)')));
  }

  /** Asks `supplier` for a Uni at each subscription. If it throws, the Uni fails. A cancel reaches what it returned. */
  deferred<U extends UniLike>(supplier: (scope: Scope) => U): Uni<ItemOf<U>>;
  deferred<U extends UniLike>(supplier: (scope: Scope) => U, second?: unknown): Uni<ItemOf<U>> {
    warnOfStateForm(second, 'Uni', 'deferred');
    const call = 'Uni.createFrom().deferred(supplier)';
    return this.make.uni(defer(requireFunction(supplier, call), call));
  }

  /** As {@link deferred}, with the subscription's context as the first argument. */
  context<U extends UniLike>(supplier: (context: Context, scope: Scope) => U): Uni<ItemOf<U>> {
    const call = 'Uni.createFrom().context(supplier)';
    requireFunction(supplier, call);
    return this.make.uni(defer((scope) => supplier(scope.context, scope), call));
  }

  /**
   * Acquires a resource for each subscription, and goes on with the Uni or promise that `use` makes of it. The chain goes on
   * with how to release it: `.withFinalizer(…)` or `.withDisposal()`. If `acquire` fails, there is nothing to release. A
   * cancel aborts its signal; if a promise gives the resource all the same, it is released.
   *
   * @example
   * Uni.createFrom()
   *   .resource(() => pool.connect(), (client) => client.query('SELECT 1'))
   *   .withFinalizer((client) => client.release())
   */
  resource<A, U extends UniLike>(
    acquire: ((scope: Scope) => A) | (A & Uni<unknown>),
    use: (resource: ItemOf<A>, scope: Scope) => U,
  ): UniResource<ItemOf<A>, ItemOf<U>> {
    const call = 'Uni.createFrom().resource(acquire, use)';
    // A promise would give every subscription the same resource, which the first one releases.
    if (typeof acquire !== 'function' && (!isThenable(acquire) || isPromise(acquire))) {
      throw new TypeError(advice(acquire, 'a Uni, or a function such as () => pool.connect()', call));
    }
    const acquiring =
      typeof acquire === 'function' ? settled<ItemOf<A>>(acquire) : argumentToNode<ItemOf<A>>(acquire, call);
    return new UniResource(acquiring, requireFunction(use, call, 'use'), call, this.make);
  }

  /**
   * Runs sequential code, anew for each subscription. `yield* uni` runs that Uni, and gives its item or throws its failure.
   * What `body` returns is the item, and what it throws is the failure. A cancel stops the step under way, and runs the
   * `finally` blocks and `using`s as a clean-up, which may `yield*` too.
   * Prefer it to an `async` function, since the Unis that one awaits escape a cancel.
   *
   * @example
   * Uni.createFrom().steps(function* () {
   *   const user = yield* getUser(7);
   *   return user.name;
   * })
   */
  steps<T>(body: (scope: Scope) => Generator<Uni<unknown>, T, unknown>): Uni<T> {
    return this.make.uni(steps(requireFunction(body, 'Uni.createFrom().steps(body)')));
  }

  /** Gives the first item of `multi`, and cancels it; or `null` if it is empty. Its failure and a cancel pass. */
  multi<T>(multi: Multi<T>): Uni<T | null> {
    return this.make.uni(first(argumentToSource<T>(multi, 'Uni.createFrom().multi(multi)')));
  }

  /** As {@link multi}, for a publisher of any library. */
  publisher<T>(publisher: Publisher<T>): Uni<T | null> {
    return this.make.uni(first(argumentToSource<T>(publisher, 'Uni.createFrom().publisher(publisher)')));
  }

  /** Hands `instance` to `converter`, now, and returns its Uni. What it throws is thrown here. */
  converter<I, T>(converter: Converter<I, Uni<T>>, instance: I): Uni<T> {
    const call = 'Uni.createFrom().converter(converter, instance)';
    return this.make.uni(argumentToNode(convert(converter, instance), call, "the converter's result"));
  }
}
