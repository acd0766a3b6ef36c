import type { Job } from '../../base/cancellation/job.js';
import { DEFAULT_BUFFER_LIMIT, overflow } from '../../base/queues/overflow.js';
import { NO_SUBSCRIPTION } from '../protocol.js';
import type { Sink, Subscription } from '../protocol.js';
import { Outlet } from './outlet.js';
import type { Producer } from './outlet.js';

/**
 * A link that also signals of its own accord: from a timer, a second source or a buffer. It sends through an outlet.
 * It passes everything on; a subclass overrides what it changes.
 */
export abstract class QueuedRelay<In, Out = In> implements Sink<In>, Producer {
  job: Job;
  readonly depth: number;
  readonly outlet: Outlet<Out>;
  protected upstream = NO_SUBSCRIPTION;

  /** `frames` is how much call stack the link takes for an item. */
  constructor(downstream: Sink<Out>, frames = 2) {
    this.job = downstream.job;
    this.depth = downstream.depth + frames;
    this.outlet = new Outlet(downstream, this);
  }

  abstract onItem(item: In): void;

  onSubscribe(subscription: Subscription): void {
    this.upstream = subscription;
    this.outlet.open();
    if (!this.outlet.closed) this.onOpen();
  }

  onFailure(failure: unknown): void {
    this.release();
    this.outlet.fail(failure);
  }

  onCompletion(): void {
    this.release();
    this.outlet.complete();
  }

  onRequest(n: number): void {
    this.upstream.request(n);
  }

  onCancel(): void {
    this.upstream.cancel();
    this.release();
  }

  /** Stops the upstream, and fails ahead of what is queued. */
  fail(failure: unknown): void {
    this.outlet.abort(failure);
  }

  /** Stops the upstream, and completes after what is queued. */
  complete(): void {
    this.outlet.stop();
  }

  /**
   * Emits an item that may not have been requested. If the queue passes the default limit, the stream fails with a
   * message that names `operator` and suggests `remedy`.
   */
  protected buffer(item: Out, operator: string, remedy: string): void {
    if (this.outlet.emit(item) || !this.outlet.overflows(DEFAULT_BUFFER_LIMIT)) return;
    this.fail(overflow(operator, DEFAULT_BUFFER_LIMIT, remedy));
  }

  /** The place to start timers and side work: downstream has its subscription, and has not cancelled. */
  protected onOpen(): void {}

  /** The place to stop them. It may be called more than once. */
  protected release(): void {}
}

/** A link that reads its upstream at full speed, whatever the demand. */
export abstract class EagerRelay<In, Out = In> extends QueuedRelay<In, Out> {
  override onRequest(): void {}

  protected override onOpen(): void {
    this.upstream.request(Infinity);
  }
}
