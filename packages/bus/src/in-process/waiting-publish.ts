import type { Ticket } from '@mutiny-ts/core/base';
import { callingHandler, handlerInStackTrace, mayBeInStackTrace } from '../calling-handler.js';
import type { Reader } from '../transport.js';
import type { DeadlockWatch } from './deadlock-watch.js';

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
  private readonly queues = new Map<FullQueue, QueueTicket & { uses: number }>();
  private over: Promise<void> | undefined = undefined;
  private rejection: { reason: unknown } | undefined = undefined;
  private resume: (() => void) | undefined = undefined;

  /** Whether a further publish can share this wait. One from a handler cannot, since it may have to be let through. */
  get isShareable(): boolean {
    return this.queues.size > 0 && callingHandler() === undefined;
  }

  /** The ticket for one full queue. */
  in(queue: FullQueue): QueueTicket {
    const ticket: QueueTicket & { uses: number } = this.queues.get(queue) ?? {
      publish: this,
      uses: 0,
      release: (): unknown => --ticket.uses === 0 && this.pass(queue),
    };
    ticket.uses++;
    this.queues.set(queue, ticket);
    return ticket;
  }

  wait(deadlockWatch: DeadlockWatch): Promise<void> {
    return (this.over ??= this.waitForRoom(deadlockWatch));
  }

  private async waitForRoom(deadlockWatch: DeadlockWatch): Promise<void> {
    let handler = callingHandler();
    if (handler === undefined && mayBeInStackTrace()) {
      deadlockWatch.add(this);
      await this.pause();
      deadlockWatch.delete(this);
      if (this.queues.size > 0) handler = handlerInStackTrace();
    }
    const waits = handler && this.breakDeadlock(handler);
    while (this.queues.size > 0) await this.pause();
    waits?.delete(this);
    if (this.rejection) throw this.rejection.reason;
  }

  wake(): void {
    this.resume?.();
  }

  reject(reason: unknown): void {
    if (this.queues.size > 0) this.rejection = { reason };
    this.queues.clear();
    this.wake();
  }

  private pause(): Promise<void> {
    return new Promise((resolve) => (this.resume = resolve));
  }

  /**
   * Stops waiting for the queues that themselves wait for `handler`, and records that `handler` waits for the rest.
   * Returns the set that holds that record.
   */
  private breakDeadlock(handler: Reader): Set<WaitingPublish> {
    for (const queue of this) if (dependsOn(queue, handler)) this.pass(queue);
    const waits = waitsOf.get(handler) ?? new Set();
    waitsOf.set(handler, waits);
    return waits.add(this);
  }

  private pass(queue: FullQueue): void {
    this.queues.delete(queue);
    if (this.queues.size === 0) this.wake();
  }

  /** The queues that this publish still waits for. */
  [Symbol.iterator](): Iterator<FullQueue> {
    return this.queues.keys();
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
