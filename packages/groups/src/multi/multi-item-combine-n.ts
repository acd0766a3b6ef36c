import { requireFunction } from '@mutiny-ts/core/base';
import type { Tuple } from '@mutiny-ts/tuples';
import { tupleMaker } from '../tuple-maker.js';
import type { Multi } from '../uni-and-multi.js';
import { MultiItemCombine } from './multi-item-combine.js';

/** Combines streams that were given one by one. `A` lists their item types. Reached through `Multi.zip().streams(a, b, …)`. */
export class MultiItemCombineN<A extends readonly unknown[]> extends MultiItemCombine {
  /** Emits tuples of the items of two to nine streams. A failure or a cancel cancels them all. */
  asTuple(): Multi<Tuple<A>> {
    return this.combine(tupleMaker<A>(this.members.length, 'using((a, b, …) => …)'));
  }

  /** Emits what `combinator` makes of the items. If it throws, all streams are cancelled and the Multi fails. */
  using<R>(combinator: (...items: A) => R): Multi<R> {
    requireFunction(combinator, 'streams().using(combinator)');
    return this.combine((row: A) => combinator(...row), combinator as unknown as (a: unknown, b: unknown) => R);
  }
}
