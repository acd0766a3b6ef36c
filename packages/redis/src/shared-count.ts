import { describe, orDefault, SteadyClock } from '@mutiny-ts/core/base';
import type { ScriptRunner } from './client.js';
import { keyOf } from './script.js';

/** The least time that a call has to start on its permit, in milliseconds and as a share of the span. */
const LEAST_GRACE = 2;
const GRACE_PER_SPAN = 0.01;
/** How long after it was due back, besides the grace, a limiter keeps its place in the line. */
const PATIENCE = 50;
/** Some 3,000 years. Redis takes whole numbers, so a limit or a time with no end is sent as this. */
const LARGEST = 1e14;

/** The checked options of a limiter, with times in milliseconds. */
export interface Limit {
  readonly name: string;
  readonly permits: number;
  readonly span: number;
  readonly queue: number;
  readonly timeout: number;
}

/** Permits that Redis has counted for this process. */
export interface Grant {
  readonly id: number;
  readonly expiry: number;
  readonly count: number;
  /** How many of them calls have started on. */
  used: number;
  /** The last moment, on this process's clock, at which a call may start on one. */
  readonly startBy: number;
  /** The milliseconds until Redis can have another permit, or 0 if it has one now. */
  readonly wait: number;
}

/**
 * The count of one limit's permits, which Redis keeps.
 *
 * A call starts some time after Redis has counted it, and a late one could crowd in with the calls of the next span. So Redis counts a
 * permit for the span plus a grace, and the permit is good only within that grace from when it was asked for.
 */
export class SharedCount {
  private readonly key: string;
  /** Tells this limiter from the others in the line. */
  private readonly id = Math.random().toString(36).slice(2);
  private readonly clock = new SteadyClock();
  /** Grants that were not used up. They go back with the next command. */
  private unused: Grant[] = [];
  private pauseEnd = -Infinity;
  private isPauseStored = true;

  constructor(
    readonly runner: ScriptRunner,
    readonly limit: Limit,
  ) {
    this.key = keyOf(limit.name);
  }

  get hasPauseToStore(): boolean {
    return !this.isPauseStored && this.pauseLeft > 0;
  }

  get hasUnused(): boolean {
    return this.unused.length > 0;
  }

  /** The milliseconds that are left of the pause, as far as this process knows. */
  get pauseLeft(): number {
    return Math.max(0, this.pauseEnd - this.now());
  }

  now(): number {
    return this.clock.now(orDefault(undefined));
  }

  /** Holds here at once. It goes with every command until Redis has confirmed it. */
  pauseFor(millis: number): void {
    this.pauseEnd = Math.max(this.pauseEnd, this.now() + millis);
    this.isPauseStored = false;
  }

  /** Sets aside what is left of `grant`, to give it back. */
  close(grant: Grant): void {
    if (grant.used < grant.count) this.unused.push(grant);
  }

  /** One round trip. With 0 wanted, it only delivers the pause and the unused permits. */
  async take(wanted: number): Promise<Grant> {
    const { runner, pauseEnd } = this;
    const { permits, span, queue, timeout } = this.limit;
    const sentAt = this.now();
    const grace = Math.max(LEAST_GRACE, Math.min(span, LARGEST) * GRACE_PER_SPAN, 2 * runner.roundTrip);
    // One more, since our clock counts whole milliseconds.
    const hold = span + grace + 1;
    const pause = this.isPauseStored ? 0 : Math.max(0, pauseEnd - sentAt);
    const args = [permits, wanted, queue, hold, pause, grace + PATIENCE, timeout];
    for (const { id, expiry, used } of this.unused) args.push(id, expiry, used);
    this.unused = [];

    const reply = await runner.run(this.key, [this.id, ...args.map((arg) => String(Math.min(arg, LARGEST)))]);
    if (!Array.isArray(reply)) {
      throw new TypeError(
        `The client answered with ${describe(reply)}. Pass one whose commands return promises, not a pipeline`,
      );
    }
    runner.noteRoundTrip(this.now() - sentAt);
    if (this.pauseEnd === pauseEnd) this.isPauseStored = true;
    const [count, id, expiry, wait, pauseLeft] = reply.map(Number);
    if (pauseLeft > 0) this.pauseEnd = Math.max(this.pauseEnd, sentAt + pauseLeft);
    return { id, expiry, count, used: 0, startBy: sentAt + grace, wait };
  }
}
