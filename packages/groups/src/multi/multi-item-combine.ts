import { zip } from '@mutiny-ts/core/multi';
import type { Source } from '@mutiny-ts/core/multi';
import type { Make } from '../make.js';
import type { Multi } from '../uni-and-multi.js';

/**
 * What every combination of streams offers. By default it pairs the nth items of all, and completes when one stream
 * has no more. It reads 128 items ahead in each. A failure goes on at once; it, the end or a cancel cancels them all.
 */
export abstract class MultiItemCombine {
  /** @internal */
  constructor(
    /** @internal */ protected readonly members: readonly Source<unknown>[],
    private readonly make: Make,
    private readonly latest = false,
    private readonly collectsFailures = false,
  ) {}

  /** Holds a failure back for as long as items can be combined. Several arrive as a `CompositeException`. */
  collectFailures(): this {
    return this.copy(this.latest, true);
  }

  /**
   * Combines the latest item of each stream whenever any emits, once each has had one. It completes when all have, or
   * when one completes empty. Until each has had an item, the others are read at full speed, whatever the demand.
   */
  latestItems(): this {
    return this.copy(true, this.collectsFailures);
  }

  /** @internal */
  protected combine<A, R>(ofRow: (row: A) => R, ofPair = (a: unknown, b: unknown): R => ofRow([a, b] as A)): Multi<R> {
    // Each subclass knows the row's type from the members that it was given.
    const combinator = { ofRow: ofRow as (row: unknown[]) => R, ofPair };
    return this.make.multi(zip(this.members, combinator, this.latest, this.collectsFailures));
  }

  private copy(latest: boolean, collectsFailures: boolean): this {
    const Subclass = this.constructor as new (...args: ConstructorParameters<typeof MultiItemCombine>) => this;
    return new Subclass(this.members, this.make, latest, collectsFailures);
  }
}
