import type { Make } from '../make.js';
import { requireSome, uniMembers } from '../members.js';
import type { ItemOf, UniLike } from '../types.js';
import { UniJoinAll } from './uni-join-all.js';
import { UniJoinBuilder } from './uni-join-builder.js';
import { UniJoinFirst } from './uni-join-first.js';

/** Joins Unis of one type. Each method takes Unis or promises, one by one or in an iterable. Reached through `Uni.join()`. */
export class UniJoin {
  /** @internal */
  constructor(private readonly make: Make) {}

  /** Asks for the items of all. The chain goes on with what a failure does: `.andFailFast()`. */
  all<Us extends readonly UniLike[]>(...unis: Us): UniJoinAll<ItemOf<Us[number]>>;
  /** The same, with the Unis in an iterable. */
  all<U extends UniLike>(unis: Iterable<U>): UniJoinAll<ItemOf<U>>;
  all(...unis: unknown[]): UniJoinAll<unknown> {
    return new UniJoinAll(uniMembers(unis, 'join().all(...unis)'), this.make);
  }

  /** Asks for the first of one or more. The chain goes on with what counts as first: `.withItem()`. */
  first<Us extends readonly UniLike[]>(...unis: Us): UniJoinFirst<ItemOf<Us[number]>>;
  /** The same, with the Unis in an iterable. */
  first<U extends UniLike>(unis: Iterable<U>): UniJoinFirst<ItemOf<U>>;
  first(...unis: unknown[]): UniJoinFirst<unknown> {
    const call = 'join().first(...unis)';
    return new UniJoinFirst(requireSome(uniMembers(unis, call), call), this.make);
  }

  /** Gathers the Unis one at a time. */
  builder<T = never>(): UniJoinBuilder<T> {
    return new UniJoinBuilder(undefined, this.make);
  }
}
