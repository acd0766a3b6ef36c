import {
  advice,
  orDefault,
  RejectedExecutionException,
  requireCount,
  requireOptions,
  requirePositive,
  RingBuffer,
  SteadyClock,
  toMillis,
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
  private pausedUntil = -Infinity;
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
        refusal: () => limitReached(this, permits, this.span, queue, this.pausedUntil - this.now()),
      },
      requireCount(queue, call, 'queue'),
    );
  }

  /** How many calls wait for a permit. They start in order; one that is cancelled leaves at once, and uses none. */
  get waiting(): number {
    return this.admission.waiters.size;
  }

  /**
   * Lets no call start for `duration`, as after a 429. Meanwhile calls join the queue, or are refused if it is full. Calls under way
   * go on, and a pause that ends later stays as it is.
   */
  pauseFor(duration: Duration): void {
    this.pausedUntil = Math.max(this.pausedUntil, this.now() + toPause(duration));
  }

  /** @internal */
  protect<T>(call: UniNode<T>): UniNode<T> {
    return this.admission.protect(call);
  }

  /** @internal */
  replaceableIn(): number {
    const { starts } = this;
    if (this.admission.waiters.size > 0) return Infinity;
    const lastExpiry = starts.size === 0 ? -Infinity : starts.at(starts.size - 1) + this.span;
    return Math.max(0, Math.max(lastExpiry, this.pausedUntil) - this.now());
  }

  private tryTake(): boolean {
    const { starts } = this;
    const now = this.now();
    while (starts.size > 0 && starts.at(0) + this.span <= now) starts.shift();
    if (starts.size >= this.permits || now < this.pausedUntil) return false;
    starts.push(now);
    return true;
  }

  private setTimer(waiting: boolean): void {
    if (!waiting) {
      this.timer?.cancel();
      this.timer = undefined;
    } else if (this.timer === undefined) {
      const { starts } = this;
      const freeAt = Math.max(starts.size < this.permits ? -Infinity : starts.at(0) + this.span, this.pausedUntil);
      const wake = (): void => ((this.timer = undefined), this.admission.admit());
      this.timer = orDefault(undefined).schedule(wake, Math.max(0, freeAt - this.now()));
    }
  }

  private now(): number {
    return this.clock.now(orDefault(undefined));
  }
}

/** Checks the argument of `pauseFor`. Nothing ends a pause early, so one with no end would stall every caller for good. */
export function toPause(duration: Duration): number {
  const millis = toMillis(duration, 'pauseFor(duration)');
  if (millis === Infinity) throw new RangeError(advice(duration, "finite, such as '30s'", 'pauseFor(duration)'));
  return millis;
}

/** The failure with which a rate limiter refuses a call. */
export function limitReached(guard: Guard, permits: number, span: number, queue: number, pauseLeft: number): Error {
  const retryAfter = Math.ceil(pauseLeft);
  const state = retryAfter > 0 ? `is paused for another ${retryAfter} ms` : 'is reached';
  const failure = new RejectedExecutionException(
    `The rate limit${quotedName(guard)} of ${permits} calls in ${span} ms ${state}, and ${queue} wait. Try later, or raise its queue`,
  );
  return retryAfter > 0 ? Object.assign(failure, { retryAfter }) : failure;
}
