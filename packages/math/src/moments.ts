import { compareNumbers } from './order.js';

/** A summary of the numbers so far, from `statistics()`. */
export interface Statistic {
  /** How many there are. */
  readonly count: number;
  /** Their mean, or 0 if there is none. */
  readonly average: number;
  /** The sample variance, which divides by `count - 1`. It is 0 for no item, and `NaN` for one. */
  readonly variance: number;
  /** The square root of the variance. */
  readonly standardDeviation: number;
  /** The smallest, or `null` if there is none. */
  readonly min: number | null;
  /** The largest, or `null` if there is none. */
  readonly max: number | null;
  /** The population skewness. It is `NaN` until two items differ. */
  readonly skewness: number;
  /** The population excess kurtosis, which is 0 for a normal distribution. It is `NaN` until two items differ. */
  readonly kurtosis: number;
}

/**
 * The sums of the second, third and fourth powers of each item's distance from the mean. Items are measured from the
 * first one, so that numbers which lie close together and far from zero lose no digits.
 */
export class Moments {
  private count = 0;
  private origin = 0;
  private mean = 0;
  private squares = 0;
  private cubes = 0;
  private fourths = 0;
  private min: number | null = null;
  private max: number | null = null;

  add(item: number): void {
    const earlier = this.count++;
    if (earlier === 0 && Number.isFinite(item)) this.origin = item;
    // The mean moves by `shift`. Expand each (distance - shift) ** k of the earlier items, whose distances sum to 0,
    // and add the power of the new item's own distance.
    const shift = (item - this.origin - this.mean) / this.count;
    const own = shift * earlier;
    const shift2 = shift * shift;
    const own2 = own * own;
    this.fourths += 6 * shift2 * this.squares - 4 * shift * this.cubes + earlier * shift2 * shift2 + own2 * own2;
    this.cubes += own2 * own - earlier * shift2 * shift - 3 * shift * this.squares;
    this.squares += earlier * shift2 + own2;
    this.mean += shift;
    if (this.min === null || compareNumbers(item, this.min) < 0) this.min = item;
    if (this.max === null || compareNumbers(item, this.max) > 0) this.max = item;
  }

  snapshot(): Statistic {
    const { count, squares, min, max } = this;
    const variance = count === 0 ? 0 : squares / (count - 1);
    return {
      count,
      average: this.origin + this.mean,
      variance,
      standardDeviation: Math.sqrt(variance),
      min,
      max,
      skewness: (this.cubes / squares) * Math.sqrt(count / squares),
      kurtosis: (this.fourths / squares) * (count / squares) - 3,
    };
  }
}
