import {
  orDefault,
  requireCount,
  requireOptions,
  requirePositive,
  RingBuffer,
  SteadyClock,
  toPeriod,
} from '@mutiny-ts/core/base';
import type { Duration, Work } from '@mutiny-ts/core/base';
import type { UniNode } from '@mutiny-ts/core/uni';
import { AdmissionQueue } from './admission-queue.js';
import { Guard, quotedName } from './guard.js';

/** The options of a {@link RateLimiter}. */
export interface RateLimiterOptions {
  /** What exceptions, events and metrics call it. */
  readonly name?: string;
  /** How many calls may start in any span of `per`. */
  readonly permits: number;
  /** The length of the span, such as `'1s'`. */
  readonly per: Duration;
  /** How many more may wait, by default none. */
  readonly queue?: number;
}

/**
 * Limits how many calls start in any span of time. With a full queue, a call fails with a `RejectedExecutionException`.
 * A call that has started has used its permit, however it ends. A timer runs only while calls wait.
 *
 * @example
 * const api = new RateLimiter({ permits: 10, per: '1s', queue: 100 });
 * request.guardedBy(api)
 */
export class RateLimiter extends Guard {
  private readonly admission: AdmissionQueue;
  private readonly permits: number;
  private readonly span: number;
  /** When each call of the last span started. A counter per period would let twice the rate through across its edge. */
  private readonly starts = new RingBuffer<number>();
  private readonly clock = new SteadyClock();
  private timer: Work | undefined = undefined;

  constructor(options: RateLimiterOptions) {
    const call = 'new RateLimiter(options)';
    super(options?.name, call);
    const { permits, per, queue = 0 } = requireOptions(options, ['permits', 'per', 'queue', 'name'], call);
    this.permits = requirePositive(permits, call, 'permits');
    this.span = toPeriod(per, call, 'per');
    this.admission = new AdmissionQueue(
      this,
      {
        tryTake: () => this.tryTake(),
        giveBack() {},
        onBlocked: (waiting) => this.setTimer(waiting),
        refusal: () =>
          `The rate limit${quotedName(this)} of ${permits} calls in ${this.span} ms is reached, and ${queue} wait. Try later, or raise its queue`,
      },
      requireCount(queue, call, 'queue'),
    );
  }

  /** How many calls wait for a permit. They start in order; one that is cancelled leaves at once, and uses none. */
  get waiting(): number {
    return this.admission.waiters.size;
  }

  /** @internal */
  protect<T>(call: UniNode<T>): UniNode<T> {
    return this.admission.protect(call);
  }

  private tryTake(): boolean {
    const { starts } = this;
    const now = this.clock.now(orDefault(undefined));
    while (starts.size > 0 && starts.at(0) + this.span <= now) starts.shift();
    if (starts.size >= this.permits) return false;
    starts.push(now);
    return true;
  }

  private setTimer(waiting: boolean): void {
    if (!waiting) {
      this.timer?.cancel();
      this.timer = undefined;
    } else if (this.timer === undefined) {
      const scheduler = orDefault(undefined);
      const wake = (): void => ((this.timer = undefined), this.admission.admit());
      this.timer = scheduler.schedule(wake, Math.max(0, this.starts.at(0) + this.span - this.clock.now(scheduler)));
    }
  }
}
