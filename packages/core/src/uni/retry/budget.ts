import { badNumber, requireString } from '../../base/checks/checks.js';
import { requireOptions } from '../../base/checks/options.js';

/** The options of a {@link RetryBudget}. */
export interface RetryBudgetOptions {
  /** What events and metrics call it. */
  readonly name?: string;
  /** How many retries each call earns, by default 0.1. */
  readonly ratio?: number;
  /** How many retries a second are allowed whatever was earned, by default 10, so that rare calls can retry too. */
  readonly minPerSecond?: number;
}

/** The most retries that calls can save up. */
const MOST_EARNED = 100;
/** A tolerance for floating-point error: adding 0.1 ten times gives a little less than 1. */
const ROUNDING = 1e-9;

/**
 * Limits the retries of many calls together, so that an outage does not multiply the load. Each subscription earns `ratio`
 * retries, and each retry spends one; with none left, the failure passes. At most 100 can be saved up, and one second's
 * worth of `minPerSecond`.
 *
 * @example
 * const budget = new RetryBudget({ ratio: 0.1, minPerSecond: 10 });
 * call.onFailure().retry().withBackOff('100ms').withBudget(budget).atMost(3)
 */
export class RetryBudget {
  /** @internal */
  readonly name: string | undefined;
  private readonly ratio: number;
  private readonly minPerSecond: number;
  private readonly mostAllowed: number;
  private earned = 0;
  private allowance: number;
  private refilledAt: number | undefined = undefined;

  constructor(options: RetryBudgetOptions = {}) {
    const call = 'new RetryBudget(options)';
    const { ratio = 0.1, minPerSecond = 10 } = requireOptions(options, ['ratio', 'minPerSecond', 'name'], call);
    this.name = options.name === undefined ? undefined : requireString(options.name, call, 'name');
    for (const [name, value] of Object.entries({ ratio, minPerSecond })) {
      if (!(Number.isFinite(value) && value >= 0)) throw badNumber(value, 'a finite number, 0 or more', call, name);
    }
    this.ratio = ratio;
    this.minPerSecond = minPerSecond;
    // A rate below one a second must still be able to add up to a whole retry.
    this.allowance = this.mostAllowed = minPerSecond > 0 ? Math.max(minPerSecond, 1) : 0;
  }

  /** @internal */
  earn(): void {
    this.earned = Math.min(this.earned + this.ratio, MOST_EARNED);
  }

  /** @internal */
  trySpend(now: number): boolean {
    const seconds = Math.max(0, now - (this.refilledAt ?? now)) / 1_000;
    this.refilledAt = now;
    this.allowance = Math.min(this.allowance + seconds * this.minPerSecond, this.mostAllowed);
    if (this.allowance >= 1 - ROUNDING) this.allowance--;
    else if (this.earned >= 1 - ROUNDING) this.earned--;
    else return false;
    return true;
  }
}
