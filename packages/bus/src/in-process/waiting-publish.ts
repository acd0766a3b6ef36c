import type { Ticket } from '@mutiny-ts/core/protocol/room.js';
import { Schedulers } from '@mutiny-ts/core/time/schedulers.js';
import { awaitingHandler, calls } from '../calling-handler.js';
import type { Reader } from '../transport.js';

/** What a waiting publish needs to know of a full queue: who has to finish a call before it moves. */
interface FullQueue {
  readonly members: Iterable<{ readonly reader: Reader | undefined }>;
}

export interface QueueTicket extends Ticket {
  readonly publish: WaitingPublish;
}

/** The publishes that each handler is waiting for. */
const waitsOf = new WeakMap<Reader, Set<WaitingPublish>>();

/**
 * A publish whose event is queued, but beyond the capacity of one queue or more. If a handler waits for it, and those
 * queues wait for that handler, nobody could ever move; then the publish is let through, and the queue stays overfull.
 */
export class WaitingPublish {
  private readonly queues: FullQueue[] = [];
  private resolve!: () => void;
  reject!: (reason: unknown) => void;
  private readonly accepted = new Promise<void>((resolve, reject) => {
    this.resolve = resolve;
    this.reject = reject;
  });

  /** The ticket for one full queue. */
  in(queue: FullQueue): QueueTicket {
    this.queues.push(queue);
    return { publish: this, release: () => this.strike((other) => other === queue) };
  }

  wait(lookout: Lookout): Promise<void> {
    if (calls.onStack) this.breakDeadlock(calls.onStack);
    return calls.onStack || calls.underWay === 0 ? this.accepted : this.waitWarily(lookout);
  }

  private async waitWarily(lookout: Lookout): Promise<void> {
    await lookout.watch(this.accepted);
    const handler = this.queues.length > 0 ? awaitingHandler() : undefined;
    if (handler) this.breakDeadlock(handler);
    await this.accepted;
  }

  private breakDeadlock(handler: Reader): void {
    this.strike((queue) => dependsOn(queue, handler));
    if (this.queues.length === 0) return;
    const waits = waitsOf.get(handler) ?? new Set();
    const forget = (): void => void waits.delete(this);
    waitsOf.set(handler, waits.add(this));
    this.accepted.then(forget, forget);
  }

  private strike(isPassed: (queue: FullQueue) => boolean): void {
    const { queues } = this;
    for (let i = queues.length - 1; i >= 0; i--) if (isPassed(queues[i])) queues.splice(i, 1);
    if (queues.length === 0) this.resolve();
  }

  /** The queues that this publish still waits for. */
  [Symbol.iterator](): Iterator<FullQueue> {
    return this.queues.values();
  }
}

/** Whether `queue` waits for `handler`: as its member, or through the publishes that its members wait for. */
function dependsOn(queue: FullQueue, handler: Reader): boolean {
  const reached = new Set([queue]);
  for (const { members } of reached) {
    for (const { reader } of members) {
      if (reader === handler) return true;
      for (const publish of (reader && waitsOf.get(reader)) ?? []) for (const next of publish) reached.add(next);
    }
  }
  return false;
}

/** Holds the publishes that a handler may be awaiting. Those that still wait at the event loop's next turn look into it. */
export class Lookout {
  private readonly suspects = new Set<() => void>();
  private isDue = false;

  /** Resolves when `accepted` settles, or on that next turn. */
  watch(accepted: Promise<void>): Promise<void> {
    if (!this.isDue) Schedulers.macrotask.schedule(() => this.look());
    this.isDue = true;
    return new Promise((resolve) => {
      const wake = (): void => (this.suspects.delete(wake), resolve());
      this.suspects.add(wake);
      accepted.then(wake, wake);
    });
  }

  private look(): void {
    this.isDue = false;
    for (const wake of this.suspects) wake();
  }
}
