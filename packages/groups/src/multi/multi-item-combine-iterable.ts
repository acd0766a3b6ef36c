import { requireFunction } from '@mutiny-ts/core/base';
import type { Multi } from '../uni-and-multi.js';
import { MultiItemCombine } from './multi-item-combine.js';

/** Combines any number of streams. With none, it is empty. Reached through `Multi.zip().streams(iterable)`. */
export class MultiItemCombineIterable<out T> extends MultiItemCombine {
  /** Emits what `combinator` makes of each array of items. If it throws, all streams are cancelled and the Multi fails. */
  using<R>(combinator: (items: T[]) => R): Multi<R> {
    return this.combine(requireFunction(combinator, 'streams().using(combinator)'));
  }
}
