import { advice, hasMethod, optionalFunction, requireFunction, toFunction } from '@mutiny-ts/core/base';
import type { Scope } from '@mutiny-ts/core/base';
import {
  collectInto,
  filterItems,
  selectWhen,
  first,
  reduce,
  reduceFromFirst,
  toMap,
  toMultiMap,
} from '@mutiny-ts/core/multi';
import type { Source } from '@mutiny-ts/core/multi';
import type { Make } from '../make.js';
import type { UniLike } from '../types.js';
import { warnUnfinished } from '../unfinished.js';
import type { Uni } from '../uni-and-multi.js';

/** A reusable way to gather items, for `collect().with(collector)`. */
export interface Collector<T, C, R = C> {
  /** Makes the container of one subscription. */
  supplier(): C;
  /** Adds an item to the container, in place. */
  accumulator(container: C, item: T): void;
  /** Makes the result of the filled container. Without it, that is the result. */
  finisher?(container: C): R;
}

const itself = (item: unknown): unknown => item;

/**
 * Gathers the items of a Multi into one result, which arrives when the stream completes. A failure discards what was
 * gathered, and a cancel reaches the stream. Reached through `multi.collect()`.
 */
export class MultiCollect<out T> {
  /** @internal */
  constructor(
    private readonly upstream: Source<T>,
    private readonly make: Make,
  ) {}

  /** @internal */
  get then(): undefined {
    return warnUnfinished('collect()', 'asList()');
  }

  /** Gives all items in an array, so they must fit in memory. A failure or a cancel gives none. */
  asList(): Uni<T[]> {
    return this.make.uni(
      collectInto(
        this.upstream,
        (): T[] => [],
        (list, item) => list.push(item),
      ),
    );
  }

  /** Folds the items, starting with the first. An empty stream gives `null`. If `reducer` throws, the Uni fails. */
  reduce(reducer: (accumulated: T, item: T) => T): Uni<T | null>;
  /**
   * Folds the items, starting with `seed`. If `reducer` throws, the stream is cancelled and the Uni fails. For a seed
   * that `reducer` changes, pass a function, so that each subscription gets its own.
   */
  reduce<A>(seed: A | (() => A), reducer: (accumulated: A, item: T) => A): Uni<A>;
  reduce(...args: unknown[]): Uni<unknown> {
    const reducer = args[args.length > 1 ? 1 : 0] as (accumulated: unknown, item: unknown) => unknown;
    if (args.length < 2) {
      return this.make.uni(
        reduceFromFirst<unknown>(this.upstream, requireFunction(reducer, 'collect().reduce(reducer)')),
      );
    }
    requireFunction(reducer, 'collect().reduce(seed, reducer)', 'reducer');
    return this.make.uni(reduce(this.upstream, toFunction(args[0]), reducer));
  }

  /** Gives the first item, and cancels the stream; or `null` if it is empty. A failure and a cancel pass. */
  first(): Uni<T | null> {
    return this.make.uni(first(this.upstream));
  }

  /** Gives the last item, or `null` if the stream is empty. A failure and a cancel pass. */
  last(): Uni<T | null> {
    return this.reduce((_, item) => item);
  }

  /** Gives the number of items. A failure and a cancel pass. */
  count(): Uni<number> {
    return this.reduce(0, (count) => count + 1);
  }

  /** Gives the different items in a `Set`. A failure or a cancel gives none. */
  asSet(): Uni<Set<T>> {
    return this.in(
      () => new Set<T>(),
      (set, item) => set.add(item),
    );
  }

  /** Gives the items by key. A key that comes twice fails with an `IllegalStateException`, and a throw fails too. */
  asMap<K>(keyOf: (item: T) => K): Uni<Map<K, T>>;
  /** The same, with what `valueOf` makes of each item. `merge`, if given, makes one value of the two of a repeated key. */
  asMap<K, V>(keyOf: (item: T) => K, valueOf: (item: T) => V, merge?: (earlier: V, later: V) => V): Uni<Map<K, V>>;
  asMap<K, V>(
    keyOf: (item: T) => K,
    valueOf = itself as (item: T) => V,
    merge?: (earlier: V, later: V) => V,
  ): Uni<Map<K, V>> {
    const call = 'collect().asMap(keyOf, valueOf, merge)';
    requireFunction(keyOf, call);
    requireFunction(valueOf, call, 'valueOf');
    return this.make.uni(toMap(this.upstream, keyOf, valueOf, optionalFunction(merge, call, 'merge')));
  }

  /** Gives an array of the items of each key. If `keyOf` throws, the stream is cancelled and the Uni fails. */
  asMultiMap<K>(keyOf: (item: T) => K): Uni<Map<K, T[]>>;
  /** The same, with what `valueOf` makes of each item. */
  asMultiMap<K, V>(keyOf: (item: T) => K, valueOf: (item: T) => V): Uni<Map<K, V[]>>;
  asMultiMap<K, V>(keyOf: (item: T) => K, valueOf = itself as (item: T) => V): Uni<Map<K, V[]>> {
    const call = 'collect().asMultiMap(keyOf, valueOf)';
    requireFunction(keyOf, call);
    return this.make.uni(toMultiMap(this.upstream, keyOf, requireFunction(valueOf, call, 'valueOf')));
  }

  /** Gives the container that `supplier` makes and `accumulator` fills. If either throws, the Uni fails. */
  in<C>(supplier: () => C, accumulator: (container: C, item: T) => void): Uni<C> {
    const call = 'collect().in(supplier, accumulator)';
    requireFunction(supplier, call);
    return this.make.uni(collectInto(this.upstream, supplier, requireFunction(accumulator, call, 'accumulator')));
  }

  /** As {@link in}, with the functions in one object, and a last step. If any of them throws, the Uni fails. */
  with<C, R = C>(collector: Collector<T, C, R>): Uni<R> {
    const call = 'collect().with(collector)';
    if (!hasMethod(collector, 'supplier') || !hasMethod(collector, 'accumulator')) {
      throw new TypeError(advice(collector, 'an object such as { supplier, accumulator, finisher }', call));
    }
    const finisher = optionalFunction(collector.finisher, call, 'finisher')?.bind(collector) ?? itself;
    return this.in(collector.supplier.bind(collector), collector.accumulator.bind(collector)).map(finisher) as Uni<R>;
  }

  /** Gathers only the items that the type guard accepts, and narrows them. If it throws, the Uni fails. */
  where<S extends T>(guard: (item: T) => item is S): MultiCollect<S>;
  /** Gathers only the items that `predicate` accepts. If it throws, the Uni fails. */
  where(predicate: (item: T) => boolean): MultiCollect<T>;
  where(predicate: (item: T) => boolean): MultiCollect<T> {
    return new MultiCollect(
      filterItems(this.upstream, requireFunction(predicate, 'collect().where(predicate)')),
      this.make,
    );
  }

  /** As {@link where}, with an asynchronous predicate, asked for one item at a time. Its failure and a cancel pass. */
  when(predicate: (item: T, scope: Scope) => UniLike<boolean>): MultiCollect<T> {
    const call = 'collect().when(predicate)';
    return new MultiCollect(selectWhen(this.upstream, requireFunction(predicate, call), true, call), this.make);
  }
}
