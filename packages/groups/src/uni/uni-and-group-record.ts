import { map } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import type { Uni } from '../uni-and-multi.js';
import { UniCombination } from './uni-combination.js';
import type { Plan } from './uni-combination.js';

/** Combines Unis that were given by name. Reached through `Uni.zip().unis({ user, orders })`. */
export class UniAndGroupRecord<out R> extends UniCombination {
  /** @internal */
  constructor(
    private readonly keys: readonly string[],
    plan: Plan,
    make: Make,
  ) {
    super(plan, make);
  }

  /** Gives an object with each item under its member's name. A failure fails the Uni; a cancel reaches all that run. */
  asRecord(): Uni<R> {
    const { keys } = this;
    return this.make.uni(map(this.items(), (items) => Object.fromEntries(keys.map((key, i) => [key, items[i]])) as R));
  }

  /** @internal */
  protected replan(plan: Plan): this {
    return new UniAndGroupRecord(this.keys, plan, this.make) as this;
  }
}
