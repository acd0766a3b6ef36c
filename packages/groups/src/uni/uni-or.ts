import { combine, FIRST_OUTCOME } from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import { uniMembers } from '../members.js';
import type { ItemOf, UniLike } from '../types.js';
import type { Uni } from '../uni-and-multi.js';

/** Races a {@link Uni} against others. Reached through `uni.or()`. */
export class UniOr<out T> {
  /** @internal */
  constructor(
    private readonly upstream: UniNode<T>,
    private readonly make: Make,
  ) {}

  /** Runs all at once, and gives the first result, item or failure. That, or a cancel, cancels the others. */
  unis<Us extends readonly UniLike[]>(...others: Us): Uni<T | ItemOf<Us[number]>>;
  /** The same, with the others in an iterable. */
  unis<U extends UniLike>(others: Iterable<U>): Uni<T | ItemOf<U>>;
  unis(...others: unknown[]): Uni<unknown> {
    return this.make.uni(
      combine([this.upstream, ...uniMembers(others, 'or().unis(...others)')], FIRST_OUTCOME, Infinity),
    );
  }
}
