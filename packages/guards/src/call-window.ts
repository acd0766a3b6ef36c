import { RingBuffer } from '@mutiny-ts/core/base';

/** The latest calls, by which a circuit breaker judges a service. */
export interface CallWindow {
  readonly calls: number;
  readonly failures: number;
  add(hasFailed: boolean): void;
  clear(): void;
  /** The milliseconds until every call has left it, if no other comes. */
  emptyIn(): number;
}

/** The last `size` calls. */
export class CountWindow implements CallWindow {
  failures = 0;
  private readonly results = new RingBuffer<boolean>();

  constructor(private readonly size: number) {}

  get calls(): number {
    return this.results.size;
  }

  add(hasFailed: boolean): void {
    // A success changes nothing in a window that is full of them.
    if (!hasFailed && this.failures === 0 && this.results.size === this.size) return;
    if (this.results.size === this.size && this.results.shift()) this.failures--;
    this.results.push(hasFailed);
    if (hasFailed) this.failures++;
  }

  clear(): void {
    this.results.clear();
    this.failures = 0;
  }

  emptyIn(): number {
    return this.results.size === 0 ? 0 : Infinity;
  }
}

/** However many calls there are, a window keeps this many counts. A call may leave it one bucket's time early. */
const BUCKETS = 100;

interface Bucket {
  readonly start: number;
  calls: number;
  failures: number;
}

/** The calls that ended in the last `span` milliseconds. */
export class TimeWindow implements CallWindow {
  calls = 0;
  failures = 0;
  private readonly buckets = new RingBuffer<Bucket>();

  constructor(
    private readonly span: number,
    private readonly now: () => number,
  ) {}

  add(hasFailed: boolean): void {
    const { buckets, span } = this;
    const now = this.now();
    while (buckets.size > 0 && buckets.at(0).start + span <= now) this.forget(buckets.shift());
    if (buckets.size === 0 || buckets.at(buckets.size - 1).start + span / BUCKETS <= now) {
      buckets.push({ start: now, calls: 0, failures: 0 });
    }
    const newest = buckets.at(buckets.size - 1);
    newest.calls++;
    this.calls++;
    if (!hasFailed) return;
    newest.failures++;
    this.failures++;
  }

  clear(): void {
    this.buckets.clear();
    this.calls = this.failures = 0;
  }

  emptyIn(): number {
    const { buckets } = this;
    return buckets.size === 0 ? 0 : Math.max(0, buckets.at(buckets.size - 1).start + this.span - this.now());
  }

  private forget({ calls, failures }: Bucket): void {
    this.calls -= calls;
    this.failures -= failures;
  }
}
