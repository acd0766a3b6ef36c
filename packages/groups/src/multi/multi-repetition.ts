import { requireFunction } from '@mutiny-ts/core/base';
import type { Scope } from '@mutiny-ts/core/base';
import { Repeat } from '@mutiny-ts/core/multi';
import { defer, settled, supplied } from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import type { ItemOf, UniLike } from '../types.js';
import type { Multi } from '../uni-and-multi.js';
import { UniRepeat } from '../uni/uni-repeat.js';

/** Makes a stream by doing one thing again and again, as items are requested. Reached through `Multi.createBy().repeating()`. */
export class MultiRepetition {
  /** @internal */
  constructor(private readonly make: Make) {}

  /** Calls `supplier` for each round, and emits the item of its Uni or promise. The chain goes on with how often. */
  uni<U extends UniLike>(supplier: (scope: Scope) => U): UniRepeat<NonNullable<ItemOf<U>>>;
  /** The same, where all rounds of one subscription share the state that `initial` makes. */
  uni<S, U extends UniLike>(
    initial: () => S,
    supplier: (state: S, scope: Scope) => U,
  ): UniRepeat<NonNullable<ItemOf<U>>>;
  uni(...args: Callback[]): UniRepeat<unknown> {
    return this.rounds(args, 'uni', defer);
  }

  /** Calls `supplier` for each round, and emits what it returns. The chain goes on with how often. */
  supplier<T>(supplier: () => T): UniRepeat<NonNullable<T>>;
  /** The same, where all rounds of one subscription share the state that `initial` makes. */
  supplier<S, T>(initial: () => S, supplier: (state: S) => T): UniRepeat<NonNullable<T>>;
  supplier(...args: Callback[]): UniRepeat<unknown> {
    return this.rounds(args, 'supplier', supplied);
  }

  /**
   * Pages through an API. `fetch` gets the previous page, `undefined` at first, and gives the next, or null to end the
   * stream. It is called only for a page that was requested. Its failure fails the stream, and a cancel reaches it.
   *
   * @example
   * Multi.createBy().repeating().pages<Page>((previous, { signal }) =>
   *   previous && !previous.next ? null : fetchPage(previous?.next, signal))
   */
  pages<T>(
    fetch: (previous: T | undefined, scope: Scope) => UniLike<T | null | undefined> | null | undefined,
  ): Multi<NonNullable<T>> {
    requireFunction(fetch, 'repeating().pages(fetch)');
    const round = (previous: T | undefined): UniNode<NonNullable<T>> => settled((scope) => fetch(previous, scope));
    return this.make.multi(new Repeat<NonNullable<T>>({ round, delay: 0, endsOnNull: true }));
  }

  private rounds(
    args: Callback[],
    method: string,
    toRound: (supplier: (...scope: Scope[]) => unknown, call: string) => UniNode<unknown>,
  ): UniRepeat<unknown> {
    const [first, second] = args as ((...args: unknown[]) => unknown)[];
    const call = `repeating().${method}(${args.length < 2 ? '' : 'initial, '}supplier)`;
    requireFunction(first, call);
    if (args.length < 2) return new UniRepeat(() => toRound(first, call), this.make);
    requireFunction(second, call, 'supplier');
    return new UniRepeat(() => toRound(second.bind(undefined, first()), call), this.make);
  }
}

type Callback = (...args: never[]) => unknown;
