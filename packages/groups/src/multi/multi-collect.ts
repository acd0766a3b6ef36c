import { requireFunction } from '@mutiny-ts/core/arguments/checks.js';
import { toFunction } from '@mutiny-ts/core/arguments/value-or-function.js';
import { collectInto, reduce, reduceFromFirst } from '@mutiny-ts/core/multi/consumers/reduce.js';
import type { Source } from '@mutiny-ts/core/protocol/multi.js';
import type { Make } from '../make.js';
import type { Uni } from '../uni-and-multi.js';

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
}
