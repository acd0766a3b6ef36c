import { combine, FIRST_OUTCOME, NULL } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import { uniMembers } from '../members.js';
import type { ItemOf, UniLike } from '../types.js';
import type { Uni } from '../uni-and-multi.js';

/** Races Unis. To skip failures, use `Uni.join().first(…).withItem()`. Reached through `Uni.combine().any()`. */
export class UniAny {
  /** @internal */
  constructor(private readonly make: Make) {}

  /** Runs all at once, and gives the first result, item or failure. That, or a cancel, cancels the others. */
  of<Us extends readonly [UniLike, ...UniLike[]]>(...unis: Us): Uni<ItemOf<Us[number]>>;
  /** The same, for a number of Unis that is not known. If there are none, the item is `null`. */
  of<U extends UniLike>(unis: Iterable<U>): Uni<ItemOf<U> | null>;
  /** The same, for an array that is spread. */
  of<U extends UniLike>(...unis: U[]): Uni<ItemOf<U> | null>;
  of(...unis: unknown[]): Uni<unknown> {
    const members = uniMembers(unis, 'any().of(...unis)');
    return this.make.uni(members.length > 0 ? combine(members, FIRST_OUTCOME, Infinity) : NULL);
  }
}
