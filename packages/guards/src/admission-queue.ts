import { cancelTrampoline, captureAsyncContext, observers } from '@mutiny-ts/core/base';
import type { AsyncContext, Work } from '@mutiny-ts/core/base';
import { andThen, lazy, react, waitFor } from '@mutiny-ts/core/uni';
import type { Reaction, UniNode, UniSink, UniSource } from '@mutiny-ts/core/uni';
import { noteRefusal, refusal } from './guard.js';
import type { Guard } from './guard.js';
import { LinkedQueue } from './linked-queue.js';
import type { LinkedEntry } from './linked-queue.js';

/** A guard's rule for permits, which an `AdmissionQueue` hands out to calls. */
export interface Permits {
  /** Takes a permit if there is one. */
  tryTake(): boolean;
  /** A call that had a permit has ended, or was cancelled. */
  giveBack(): void;
  /** No further call can be admitted for now. `waiting` says whether any call is still in the queue. */
  onBlocked(waiting: boolean): void;
  /** Whether it is still finding out how many permits there are. Until then calls may wait, however long the queue is. */
  isUndecided?(): boolean;
  /** The failure of a call that is refused. */
  refusal(): Error;
}

/** Lets calls start as permits allow, and keeps up to `queue` of the others waiting, in order. */
export class AdmissionQueue {
  readonly waiters = new LinkedQueue<PermitRequest>();
  private isLooping = false;

  constructor(
    private readonly guard: Guard,
    private readonly permits: Permits,
    private readonly queue: number,
  ) {}

  protect<T>(call: UniNode<T>): UniNode<T> {
    const enter = lazy<T>(() => {
      if (this.waiters.size === 0 && this.permits.tryTake()) return react<T, T>(call, new PermitRequest(this, true));
      if (this.waiters.size >= this.queue && !this.permits.isUndecided?.())
        return refusal(this.guard, this.permits.refusal());
      const request = new PermitRequest(this, false);
      return react<T, T>(
        andThen(waitFor(request), () => call),
        request,
      );
    });
    // A separate step, since a waiting call that `admit` starts may cancel this one, which must then take no permit.
    return lazy(() => {
      // A permit may have come free a moment before its timer fires, and those who wait come first.
      if (this.waiters.size > 0) this.admit();
      return enter;
    }, call);
  }

  /** A loop, so that calls that end synchronously do not start each other ever deeper in the stack. */
  admit(): void {
    if (this.isLooping) return;
    const { waiters, permits } = this;
    this.isLooping = true;
    try {
      while (waiters.first && permits.tryTake()) waiters.first.value.grant();
      permits.onBlocked(waiters.size > 0);
    } catch (thrown) {
      // The user's scheduler threw, so nothing would ever wake those who wait.
      while (waiters.first) waiters.first.value.refuse(thrown);
    }
    this.isLooping = false;
  }

  /** Refuses the latest waiters, so that `keep` remain. Calls that join meanwhile are not touched. */
  refuseAfter(keep: number, failure: () => Error): void {
    const surplus: PermitRequest[] = [];
    for (let entry = this.waiters.last, left = this.waiters.size; left > keep; entry = entry!.previous, left--) {
      surplus.push(entry!.value);
    }
    for (const request of surplus.reverse()) {
      // One waiter's failure may have cancelled the next.
      if (request.isWaiting) request.refuseWith(this.guard, failure);
    }
  }

  join(request: PermitRequest): LinkedEntry<PermitRequest> {
    // First, since it may throw, and must then leave no entry behind.
    this.permits.onBlocked(true);
    return this.waiters.push(request);
  }

  leave(entry: LinkedEntry<PermitRequest>): void {
    this.waiters.remove(entry);
    this.tell('dequeued');
    if (this.waiters.size === 0) this.permits.onBlocked(false);
  }

  tell(type: 'queued' | 'dequeued'): void {
    const { guard, waiters } = this;
    observers.tell?.({ type, name: guard.guardName, guard, waiting: waiters.size });
  }

  release(isCancel: boolean): void {
    this.permits.giveBack();
    if (this.waiters.size === 0) return;
    // The same cancel may be on its way to the waiters, and they must not start only to be stopped.
    if (isCancel) cancelTrampoline.postpone(this.admit, this);
    else this.admit();
  }
}

/** One call's passage through an admission queue: its entry while it waits, and then the permit that it holds. */
class PermitRequest implements UniSource<void>, Work, Reaction<unknown, never> {
  private waiting: { entry: LinkedEntry<PermitRequest>; sink: UniSink<void>; asyncContext: AsyncContext } | undefined =
    undefined;

  constructor(
    private readonly admission: AdmissionQueue,
    private hasPermit: boolean,
  ) {}

  get isWaiting(): boolean {
    return this.waiting !== undefined;
  }

  subscribe(sink: UniSink<void>): void {
    this.waiting = { entry: this.admission.join(this), sink, asyncContext: captureAsyncContext() };
    sink.onSubscribe(this);
    this.admission.tell('queued');
  }

  grant(): void {
    const { sink, asyncContext } = this.waiting!;
    this.cancel();
    this.hasPermit = true;
    asyncContext.runInAsyncScope(sink.onItem, sink, undefined);
  }

  refuse(failure: unknown): void {
    const { sink, asyncContext } = this.waiting!;
    this.cancel();
    asyncContext.runInAsyncScope(sink.onFailure, sink, failure);
  }

  /** Makes the failure, and tells observers, in the waiter's own async context. */
  refuseWith(guard: Guard, makeFailure: () => Error): void {
    this.waiting!.asyncContext.runInAsyncScope(() => {
      const failure = makeFailure();
      noteRefusal(guard, failure);
      if (this.isWaiting) this.refuse(failure);
    }, undefined);
  }

  cancel(): void {
    if (this.waiting) this.admission.leave(this.waiting.entry);
    this.waiting = undefined;
  }

  onItem(): void {
    this.release(false);
  }

  onFailure(): void {
    this.release(false);
  }

  onCancel(): void {
    this.release(true);
  }

  private release(isCancel: boolean): void {
    if (!this.hasPermit) return;
    this.hasPermit = false;
    this.admission.release(isCancel);
  }
}
