import { captureAsyncContext, timeSlice } from '@mutiny-ts/core/base';
import { Outlet } from '@mutiny-ts/core/multi';
import type { Producer, Sink } from '@mutiny-ts/core/multi';
import { Envelope } from './envelope.js';
import type { OpenSubscriber, OpenSubscribers } from './open-subscribers.js';
import type { EventCheck } from './schemas.js';
import type { SubscriberEvents } from './subscriber-events.js';
import { NO_EVENT, Undeliverable } from './transport.js';
import type { Inbox, Reader } from './transport.js';

/** Feeds a Multi from its inbox, taking an event only when one is requested. */
export class StreamReader<T> implements Reader, OpenSubscriber, Producer {
  private readonly asyncContext = captureAsyncContext();
  private readonly outlet: Outlet<T>;
  private inbox!: Inbox<T>;
  private isLooping = false;

  constructor(
    downstream: Sink<T>,
    private readonly check: EventCheck<T> | undefined,
    private readonly events: SubscriberEvents,
    readonly report: Reader['report'],
    private readonly subscribers: OpenSubscribers,
  ) {
    this.outlet = new Outlet(downstream, this);
  }

  start(inbox: Inbox<T>): void {
    this.inbox = inbox;
    this.subscribers.add(this);
    this.outlet.open();
  }

  wake(): void {
    if (this.isLooping) return;
    this.isLooping = true;
    void this.asyncContext.runInAsyncScope(this.loop, this);
  }

  end(): void {
    this.subscribers.remove(this);
    this.asyncContext.runInAsyncScope(this.outlet.complete, this.outlet);
  }

  fail(failure: unknown): void {
    this.abort(failure);
  }

  abort(reason: unknown): void {
    this.asyncContext.runInAsyncScope(this.outlet.abort, this.outlet, reason);
  }

  onRequest(): void {
    this.wake();
  }

  onCancel(): void {
    this.subscribers.remove(this);
    this.inbox.leave();
  }

  /** Each `await` gets off the publisher's stack, and gives the other subscribers a turn. */
  private async loop(): Promise<void> {
    const { outlet } = this;
    for (await undefined; outlet.wanted > 0 && !outlet.closed; await undefined) {
      const taken = this.inbox.take();
      if (taken === NO_EVENT) break;
      const arrived = taken instanceof Envelope ? taken.event : taken;
      const event = this.check && !(arrived instanceof Undeliverable) ? await this.check(arrived) : arrived;
      // A Multi has had its event even if it cancels on getting it, as `first()` does.
      const isSettled = !outlet.closed;
      if (event instanceof Undeliverable) {
        this.events.onGivenUp(event);
        this.report(event.failure, event.event);
      } else {
        outlet.emit(event);
        this.events.onHandled();
      }
      this.inbox.done(isSettled);
      if (timeSlice.isOver()) await timeSlice.turn;
    }
    this.isLooping = false;
  }
}
