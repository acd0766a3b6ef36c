import { captureAsyncContext } from '../../base/async-context.js';
import type { Job } from '../../base/cancellation/job.js';
import { keepOpen } from '../../base/cancellation/responses.js';
import { markAsShared } from '../../base/errors/own-failures.js';
import type { End } from '../links/end.js';
import { Outlet } from '../links/outlet.js';
import type { Producer } from '../links/outlet.js';
import type { Sink } from '../protocol.js';

/** What a shared stream is told by its subscribers. */
export interface SharedStream<T> {
  onRequest(subscriber: SharedSubscriber<T>): void;
  onLeave(subscriber: SharedSubscriber<T>): void;
}

/**
 * One subscriber of a shared stream. Other subscribers may trigger its signals, so each signal is sent in the async
 * context that this one subscribed in.
 */
export class SharedSubscriber<T> implements Producer {
  readonly outlet: Outlet<T>;
  readonly job: Job;
  private readonly asyncContext = captureAsyncContext();
  private opening = false;

  constructor(
    downstream: Sink<T>,
    private readonly stream: SharedStream<T>,
  ) {
    this.job = downstream.job;
    this.outlet = new Outlet(downstream, this);
  }

  /**
   * Gives the subscriber its subscription. The shared stream is told of requests only after `onSubscribe` returns.
   * Nothing can be delivered before then, so a synchronous source would emit all its items into the queue at once.
   */
  open(): void {
    this.opening = true;
    this.outlet.open();
    this.opening = false;
    if (!this.outlet.closed) this.stream.onRequest(this);
  }

  emit(item: T): void {
    keepOpen(item);
    this.asyncContext.runInAsyncScope(this.outlet.emit, this.outlet, item);
  }

  end(end: End): void {
    const { asyncContext, outlet } = this;
    if (end !== 'completion') markAsShared(end.failure);
    if (end === 'completion') asyncContext.runInAsyncScope(outlet.complete, outlet);
    else if (!outlet.closed) asyncContext.runInAsyncScope(outlet.fail, outlet, end.failure);
  }

  onRequest(): void {
    if (!this.opening) this.stream.onRequest(this);
  }

  onCancel(): void {
    this.stream.onLeave(this);
  }
}
