import {
  advice,
  RejectedExecutionException,
  requireCount,
  requireOptions,
  requirePositive,
  requireString,
  toPeriod,
  warnOnce,
} from '@mutiny-ts/core/base';
import type { Duration } from '@mutiny-ts/core/base';
import { guarded, lazy, react, requireGuard, succeeded } from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';
import { AdmissionQueue, Guard, limitReached, quotedName, toPause } from '@mutiny-ts/guards';
import { ScriptRunner } from './client.js';
import type { RedisClient } from './client.js';
import { RedisPermits } from './redis-permits.js';
import { SharedCount } from './shared-count.js';

/** The options of a {@link RedisRateLimiter}. */
export interface RedisRateLimiterOptions {
  /** Your client, of the `redis` or the `ioredis` package. You connect it and close it. */
  readonly client: RedisClient;
  /** All limiters with this name share one limit, in whichever process. Exceptions, events and metrics use it too. */
  readonly name: string;
  /** How many calls may start in any span of `per`, in all processes together. */
  readonly permits: number;
  /** The length of the span, such as `'1s'`. */
  readonly per: Duration;
  /** How many calls of this process may wait once the limit is reached, by default none. */
  readonly queue?: number;
  /** How long Redis may take to answer, by default a second. */
  readonly timeout?: Duration;
  /** The guard that decides while Redis is down or silent, such as a `RateLimiter` with this process's share. Without one, calls fail. */
  readonly whenUnavailable?: Guard;
}

const START_OVER = Symbol('start over');

const OPTIONS = ['client', 'name', 'permits', 'per', 'queue', 'timeout', 'whenUnavailable'] as const;

/**
 * Limits how many calls start in any span of time, across all processes that use the same `name`. A call fails with a
 * `RejectedExecutionException` if the limit is reached and the queue is full, or, with a `cause`, if Redis is unavailable. A call that
 * is cancelled before it starts leaves at once, and uses no permit.
 *
 * @example
 * const partner = new RedisRateLimiter({ client: redis, name: 'partner-api', permits: 100, per: '1s', queue: 1_000 });
 * request.guardedBy(partner)
 */
export class RedisRateLimiter extends Guard {
  private readonly count: SharedCount;
  private readonly permits: RedisPermits;
  private readonly admission: AdmissionQueue;
  private readonly fallback: Guard | undefined;
  /** Refuses the calls that waited for Redis's answer, and for which the queue has no room. */
  private readonly refuseSurplus: () => void;

  constructor(options: RedisRateLimiterOptions) {
    const call = 'new RedisRateLimiter(options)';
    super(options?.name, call);
    const {
      client,
      name,
      permits,
      per,
      queue = 0,
      timeout = 1_000,
      whenUnavailable,
    } = requireOptions(options, OPTIONS, call);
    const span = toPeriod(per, call, 'per');
    if (span === Infinity) throw new RangeError(advice(per, "finite, such as '1d'", call, 'per'));
    this.count = new SharedCount(ScriptRunner.of(client, call), {
      name: requireName(name, call),
      permits: requirePositive(permits, call, 'permits'),
      span,
      queue: requireCount(queue, call, 'queue'),
      timeout: toPeriod(timeout, call, 'timeout'),
    });
    this.fallback = whenUnavailable === undefined ? undefined : requireGuard(whenUnavailable, call, 'whenUnavailable');

    const refusal = (): Error => limitReached(this, permits, span, queue, this.count.pauseLeft);
    this.refuseSurplus = () => this.admission.refuseAfter(queue, refusal);
    this.permits = new RedisPermits(this.count, {
      count: () => this.waiting,
      admit: () => this.admission.admit(),
      onShortage: this.refuseSurplus,
      onOutage: (cause) => this.onOutage(cause),
    });
    this.admission = new AdmissionQueue(
      this,
      {
        tryTake: () => this.permits.tryTake() || this.tryFallback(),
        giveBack() {},
        onBlocked: (waiting) => (waiting ? this.permits.fetch() : this.permits.stopSleeping()),
        isUndecided: () => !this.permits.isSleeping && this.count.pauseLeft === 0,
        refusal,
      },
      queue,
    );
  }

  /** How many calls of this process wait, for a permit or for Redis's answer. They start in order. */
  get waiting(): number {
    return this.admission.waiters.size;
  }

  /**
   * Lets no call start for `duration`, as after a 429: in this process at once, and in the others as soon as Redis has heard of it.
   * Meanwhile calls join the queue, or are refused if it is full. A pause that ends later stays as it is.
   */
  pauseFor(duration: Duration): void {
    this.count.pauseFor(toPause(duration));
    this.permits.deliver();
    if (this.count.pauseLeft > 0) this.refuseSurplus();
  }

  /** @internal */
  protect<T>(call: UniNode<T>): UniNode<T> {
    const { fallback, permits, count } = this;
    if (fallback === undefined) return this.admission.protect(call);
    // While a call waits in the fallback's queue, Redis may come back or a pause may begin. The call then starts over.
    const ifStillDiverted = lazy<T | typeof START_OVER>(
      () => (permits.isUnavailable && count.pauseLeft === 0 ? call : succeeded(START_OVER)),
      call,
    );
    const diverted = react<T | typeof START_OVER, T>(guarded(ifStillDiverted, [fallback]), {
      onItem: (item) => (item === START_OVER ? limited : undefined),
    });
    const limited: UniNode<T> = this.admission.protect(lazy(() => (permits.isUnavailable ? diverted : call), call));
    return limited;
  }

  /** @internal The count is in Redis, where a new limiter would find it. */
  replaceableIn(idleFor: number): number {
    if (this.waiting > 0) return Infinity;
    return Math.max(this.count.pauseLeft, this.fallback?.replaceableIn(idleFor) ?? 0);
  }

  /** Lets a call through to the fallback during an outage, and has Redis probed in the background. */
  private tryFallback(): boolean {
    if (this.fallback === undefined || !this.permits.isUnavailable || this.count.pauseLeft > 0) return false;
    this.permits.fetch();
    return true;
  }

  private onOutage(cause: unknown): void {
    const reason = String((cause as Error | undefined)?.message || cause).replace(/\.$/, '');
    if (this.fallback === undefined) {
      const message = `The rate limit${quotedName(this)} cannot use Redis: ${reason}. Try later, or give it a guard for whenUnavailable`;
      this.admission.refuseAfter(0, () => new RejectedExecutionException(message, { cause }));
    } else {
      // No call fails, so a wrong password or a missing right would otherwise go unseen for good.
      warnOnce(`a RedisRateLimiter uses its whenUnavailable guard until Redis answers: ${reason}`);
      this.admission.admit();
    }
  }
}

/** Half of a surrogate pair would reach Redis as U+FFFD, so that two names could share a key. */
function requireName(name: string, call: string): string {
  if (!/\p{Surrogate}/u.test(requireString(name, call, 'name'))) return name;
  throw new RangeError(advice(name, 'well-formed Unicode', call, 'name'));
}
