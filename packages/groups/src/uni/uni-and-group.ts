import { argumentToNode } from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import { isOneIterable, uniMembers } from '../members.js';
import type { ItemOf, ItemsOf, UniLike } from '../types.js';
import { UniAndGroupIterable } from './uni-and-group-iterable.js';
import { UniAndGroupN } from './uni-and-group-n.js';
import { allAtOnce } from './uni-combination.js';

/** Chooses the Unis to combine with this one, which comes first. Reached through `uni.and()`. */
export class UniAndGroup<out T> {
  /** @internal */
  constructor(
    private readonly upstream: UniNode<T>,
    private readonly make: Make,
  ) {}

  /** Adds one Uni or promise. */
  uni<U extends UniLike>(other: U): UniAndGroupN<[T, ItemOf<U>]> {
    return new UniAndGroupN(allAtOnce([this.upstream, argumentToNode(other, 'and().uni(other)')]), this.make);
  }

  /** Adds Unis or promises one by one, keeping the type of each. */
  unis<Us extends readonly UniLike[]>(...others: Us): UniAndGroupN<[T, ...ItemsOf<Us>]>;
  /** Adds any number of them in an iterable, which is read now. */
  unis<U extends UniLike>(others: Iterable<U>): UniAndGroupIterable<T | ItemOf<U>>;
  unis(...others: unknown[]): unknown {
    const plan = allAtOnce([this.upstream, ...uniMembers(others, 'and().unis(...others)')]);
    return isOneIterable(others) ? new UniAndGroupIterable(plan, this.make) : new UniAndGroupN(plan, this.make);
  }
}
