import { argumentToNode } from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import { requireSome } from '../members.js';
import type { ItemOf, UniLike } from '../types.js';
import { UniJoinAll } from './uni-join-all.js';
import { UniJoinFirst } from './uni-join-first.js';

/** Builders share the links that they have in common, so that adding copies nothing. */
interface Link<T> {
  readonly member: UniNode<T>;
  readonly previous: Link<T> | undefined;
}

/** Gathers the members of a join one at a time. Reached through `Uni.join().builder()`. */
export class UniJoinBuilder<out T> {
  /** @internal */
  constructor(
    private readonly last: Link<T> | undefined,
    private readonly make: Make,
  ) {}

  /** Returns a **new** builder with one more member. In a loop, write `builder = builder.add(uni)`. */
  add<U extends UniLike>(uni: U): UniJoinBuilder<T | ItemOf<U>> {
    const member = argumentToNode<T | ItemOf<U>>(uni, 'builder().add(uni)');
    return new UniJoinBuilder({ member, previous: this.last }, this.make);
  }

  /** The same as `Uni.join().all(members)`. */
  joinAll(): UniJoinAll<T> {
    return new UniJoinAll(this.members(), this.make);
  }

  /** The same as `Uni.join().first(members)`. Throws if there are none. */
  joinFirst(): UniJoinFirst<T> {
    return new UniJoinFirst(requireSome(this.members(), 'builder().joinFirst()'), this.make);
  }

  private members(): UniNode<T>[] {
    const members = [];
    for (let link = this.last; link; link = link.previous) members.push(link.member);
    return members.reverse();
  }
}
