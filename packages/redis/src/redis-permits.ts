import { Deadline, orDefault, reportUnhandled, Schedulers, TimeoutException } from '@mutiny-ts/core/base';
import type { ScheduledTask } from '@mutiny-ts/core/base';
import type { Grant, SharedCount } from './shared-count.js';

/** Both clients keep every command until they have reconnected. So past this many unanswered ones, one is sent a minute. */
const MOST_UNANSWERED = 3;
const RESEND_AFTER = 60_000;

/** The calls that wait for permits. */
export interface WaitingCalls {
  count(): number;
  /** Starts them in order, for as long as `tryTake` gives permits. */
  admit(): void;
  /** Redis has no more permits for now. */
  onShortage(): void;
  /** Redis has failed, or was silent for too long. */
  onOutage(cause: unknown): void;
}

/**
 * Fetches permits for the waiters of one process. It is idle, or asks Redis for all of them in one round trip, or sleeps until a
 * permit can be free.
 */
export class RedisPermits {
  /** Whether the last round trip failed or timed out. Any answer ends that. */
  isUnavailable: boolean;
  /** The timeout of the round trip under way. */
  private deadline: ScheduledTask | undefined = undefined;
  private isAboutToAsk = false;
  private sleep: ScheduledTask | undefined = undefined;
  /** The grant whose permits are being handed out. None is kept for later. */
  private grant: Grant | undefined = undefined;
  private redelivery: ScheduledTask | undefined = undefined;

  constructor(
    private readonly count: SharedCount,
    private readonly waiters: WaitingCalls,
  ) {
    this.isUnavailable = count.runner.isSilent;
  }

  get isSleeping(): boolean {
    return this.sleep !== undefined;
  }

  tryTake(): boolean {
    const { grant, count } = this;
    if (grant === undefined || grant.used === grant.count || count.now() > grant.startBy || count.pauseLeft > 0)
      return false;
    grant.used++;
    return true;
  }

  /** Sees to it that waiters will be served: it asks Redis, unless it is asking or sleeping already. */
  fetch(): void {
    if (this.isAboutToAsk || this.deadline || this.sleep) return;
    const { pauseLeft } = this.count;
    if (pauseLeft > 0) return this.sleepFor(pauseLeft);
    // After the code that is running, so that the calls which it still makes share the round trip.
    this.isAboutToAsk = true;
    Promise.resolve()
      .then(() => this.ask())
      .catch(reportUnhandled);
  }

  stopSleeping(): void {
    this.sleep?.cancel();
    this.sleep = undefined;
  }

  /** Delivers a pause or unused permits at once, beside any round trip under way. Nobody waits for that, so it has no timeout. */
  deliver(): void {
    if (this.maySend()) this.send(0, undefined);
    else this.redeliverPause();
  }

  /** A paused limiter asks for nothing, so no other command would carry a pause whose delivery has failed. */
  private redeliverPause(): void {
    if (this.redelivery || !this.count.hasPauseToStore) return;
    const scheduler = orDefault(undefined);
    // No caller waits for this, so it must not keep the process alive.
    this.redelivery = (scheduler === Schedulers.timer ? Schedulers.background : scheduler).schedule(() => {
      this.redelivery = undefined;
      if (this.count.hasPauseToStore) this.deliver();
    }, this.count.limit.timeout);
  }

  private ask(): void {
    this.isAboutToAsk = false;
    const waiting = this.waiters.count();
    if (this.sleep || (waiting === 0 && !this.isUnavailable)) {
      if (this.count.hasUnused) this.deliver();
      return;
    }
    const { runner, limit } = this.count;
    const deadline: ScheduledTask = new Deadline(orDefault(undefined), limit.timeout, () => {
      runner.isSilent = runner.unanswered > 0;
      this.onFailure(deadline, new TimeoutException(`Redis did not answer within ${limit.timeout} ms`));
    });
    this.deadline = deadline;
    // A command that lies in the client until Redis is back should take no permits for calls that are long gone.
    if (this.maySend()) this.send(this.isUnavailable ? 0 : waiting, deadline);
  }

  private maySend(): boolean {
    const { unanswered, lastSent } = this.count.runner;
    return !this.isUnavailable || unanswered < MOST_UNANSWERED || this.count.now() - lastSent >= RESEND_AFTER;
  }

  /** `deadline` also tells whether the answer is still the one that is waited for. */
  private send(wanted: number, deadline: ScheduledTask | undefined): void {
    const { runner } = this.count;
    const noteAnswer = (): void => {
      runner.unanswered = 0;
      runner.isSilent = false;
    };
    runner.unanswered++;
    runner.lastSent = this.count.now();
    this.count
      .take(wanted)
      .then(
        (grant) => (noteAnswer(), this.onAnswer(deadline, grant)),
        (failure) => (noteAnswer(), this.onFailure(deadline, failure)),
      )
      .catch(reportUnhandled);
  }

  private onAnswer(deadline: ScheduledTask | undefined, grant: Grant): void {
    const { count, waiters } = this;
    const isAwaited = deadline !== undefined && deadline === this.deadline;
    // In an outage only probes are under way, and this answer has told what they would.
    if (isAwaited || this.isUnavailable) this.stopWaiting();
    this.isUnavailable = false;

    this.grant = grant;
    waiters.admit();
    this.grant = undefined;
    count.close(grant);

    if (grant.used < grant.count) {
      // Nobody is left for these permits, or they came too late to use. Whoever still waits gets new ones in their place.
      this.stopSleeping();
      if (!this.isAboutToAsk) this.deliverOrAsk();
    } else if (isAwaited && grant.wait > 0 && waiters.count() > 0) {
      this.sleepFor(grant.wait);
      waiters.onShortage();
    }
  }

  private deliverOrAsk(): void {
    if (this.waiters.count() > 0) this.fetch();
    if (!this.isAboutToAsk) this.deliver();
  }

  private onFailure(deadline: ScheduledTask | undefined, cause: unknown): void {
    this.redeliverPause();
    if (deadline === undefined || deadline !== this.deadline) return;
    this.stopWaiting();
    this.isUnavailable = true;
    this.waiters.onOutage(cause);
  }

  private stopWaiting(): void {
    this.deadline?.cancel();
    this.deadline = undefined;
  }

  private sleepFor(millis: number): void {
    this.stopSleeping();
    this.sleep = orDefault(undefined).schedule(() => {
      this.sleep = undefined;
      this.waiters.admit();
    }, millis);
  }
}
