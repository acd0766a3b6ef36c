import { requirePositive } from '@mutiny-ts/core/base';
import { ALL_COLLECTED, ALL_FAIL_FAST, asSettled, combine, map } from '@mutiny-ts/core/uni';
import type { Rule, UniNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import { warnUnfinished } from '../unfinished.js';
import type { Uni } from '../uni-and-multi.js';

/** @internal */
export interface Plan {
  readonly members: readonly UniNode<unknown>[];
  readonly rule: Rule;
  readonly concurrency: number;
}

/** @internal */
export function allAtOnce(members: readonly UniNode<unknown>[]): Plan {
  return { members, rule: ALL_FAIL_FAST, concurrency: Infinity };
}

/**
 * What every combination of all its members offers. By default they run at once, and the first failure cancels the
 * rest. A cancel reaches all that run, and the others never start.
 */
export abstract class UniCombination {
  /** @internal */
  protected readonly plan: Plan;
  /** @internal */
  protected readonly make: Make;

  /** @internal */
  constructor(plan: Plan, make: Make) {
    this.plan = plan;
    this.make = make;
  }

  /** @internal */
  get then(): undefined {
    return warnUnfinished('unis(…)', 'asTuple(), or .asList() for an iterable and .asRecord() for an object');
  }

  /** Lets every member end before failing. One failure arrives as itself, several as a `CompositeException`. */
  collectFailures(): this {
    return this.replan({ ...this.plan, rule: ALL_COLLECTED });
  }

  /** Runs at most `concurrency` members at once, started in order. The items keep the members' order. */
  usingConcurrencyOf(concurrency: number): this {
    return this.replan({ ...this.plan, concurrency: requirePositive(concurrency, 'usingConcurrencyOf(concurrency)') });
  }

  /** Waits for all members, and gives `undefined`. A failure fails the Uni, and a cancel reaches all that run. */
  discardItems(): Uni<void> {
    return this.make.uni(map(this.items(), () => undefined));
  }

  /** @internal */
  protected abstract replan(plan: Plan): this;

  /** @internal */
  protected outcomes<A>(): UniNode<A> {
    return combine(this.plan.members.map(asSettled), this.plan.rule, this.plan.concurrency);
  }

  /** @internal */
  protected items<A = unknown[]>(): UniNode<A> {
    return combine(this.plan.members, this.plan.rule, this.plan.concurrency);
  }
}
