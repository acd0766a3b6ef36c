import type { Job } from '../../base/cancellation/job.js';
import { reportDropped } from '../../base/errors/report.js';
import { NO_SUBSCRIPTION } from '../protocol.js';
import type { Sink, Subscription } from '../protocol.js';

/**
 * A link that signals only in answer to its upstream, and so needs no queue. It passes everything on; a subclass
 * overrides what it changes. A user's callback may cancel, so check `closed` after calling one.
 */
export abstract class Relay<In, Out = In> implements Sink<In>, Subscription {
  readonly job: Job;
  readonly depth: number;
  protected upstream = NO_SUBSCRIPTION;
  closed = false;

  constructor(
    protected readonly downstream: Sink<Out>,
    job = downstream.job,
  ) {
    this.job = job;
    // One frame for an item on its way down, and one for a request or a cancel on its way up.
    this.depth = downstream.depth + 2;
  }

  abstract onItem(item: In): void;

  onSubscribe(subscription: Subscription): void {
    this.upstream = subscription;
    this.downstream.onSubscribe(this);
  }

  onFailure(failure: unknown): void {
    if (this.closed) return reportDropped(failure, 'late');
    this.closed = true;
    this.downstream.onFailure(failure);
  }

  onCompletion(): void {
    if (this.closed) return;
    this.closed = true;
    this.downstream.onCompletion();
  }

  request(n: number): void {
    this.upstream.request(n);
  }

  cancel(): void {
    this.closed = true;
    this.upstream.cancel();
  }

  /** Stops the upstream, and fails. */
  protected fail(failure: unknown): void {
    this.upstream.cancel();
    this.onFailure(failure);
  }

  /** Stops the upstream, and completes. */
  protected complete(): void {
    this.upstream.cancel();
    this.onCompletion();
  }
}
