import type { Job } from '../../base/cancellation/job.js';
import { isLasting } from '../../base/cancellation/lasting-promises.js';
import { noteIfResponse } from '../../base/cancellation/responses.js';
import type { WorkScope } from '../../base/cancellation/scope.js';
import { reportDropped } from '../../base/errors/report.js';
import { timeSlice } from '../../base/time/time-slice.js';
import { runTrampoline } from '../../base/trampoline.js';
import { promised } from '../../uni/node.js';
import type { UniNode } from '../../uni/node.js';
import type { ResultSink } from '../../uni/protocol.js';
import { FRAMES_OF_A_RUN, UniRun } from '../../uni/run.js';
import { Prefetch } from '../links/prefetch.js';
import { NO_SUBSCRIPTION } from '../protocol.js';
import type { Sink, Subscription } from '../protocol.js';

/** The work that a flatten started for one item. */
export interface Inner extends Subscription {
  /** Its index among the running inners, or -1 when it is not running. */
  index: number;
  /** How many of its items wait in the outlet. It keeps its share of the concurrency until they have left. */
  queued: number;
  scope: WorkScope | undefined;
  readonly cancelled: boolean;
  onDelivered(): void;
  /** Lets the flatten go on without waiting for this inner's clean-ups. */
  detach(): void;
}

/** What an inner needs of its flatten. */
export interface InnerHost<T> {
  readonly job: Job;
  readonly depth: number;
  readonly keepsNull: boolean;
  /** Whether an inner that cannot be slowed down should be asked for everything, so that it loses nothing. */
  readonly takesEverything: boolean;
  firstRequest(isReady: boolean): number;
  /** Emits an item of `inner`. Returns true if it went downstream at once, and false if it has to wait. */
  emitFor(inner: Inner, item: T): boolean;
  onDelivered(inner: StreamInner<T>): void;
  collect(failure: unknown, from: Inner): void;
  onEnded(inner: Inner): void;
}

export class StreamInner<T> implements Inner, Sink<T> {
  readonly job: Job;
  readonly depth: number;
  index = -1;
  queued = 0;
  scope: WorkScope | undefined = undefined;
  cancelled = false;
  private subscription = NO_SUBSCRIPTION;
  private isUnbounded = false;
  private prefetch: Prefetch | undefined = undefined;

  constructor(
    private readonly host: InnerHost<T>,
    private readonly isReady: boolean,
  ) {
    this.job = host.job.child();
    this.job.hotSourceListener = this;
    this.depth = host.depth;
  }

  onHotSource(): void {
    if (!this.host.takesEverything) return;
    this.isUnbounded = true;
    this.prefetch = undefined;
    this.subscription.request(Infinity);
  }

  onSubscribe(subscription: Subscription): void {
    if (this.cancelled) return subscription.cancel();
    this.subscription = subscription;
    const first = this.isUnbounded ? Infinity : this.host.firstRequest(this.isReady);
    if (first !== Infinity) this.prefetch = new Prefetch(first);
    if (first > 0) subscription.request(first);
  }

  onItem(item: T): void {
    this.scope!.passOn(item);
    if (this.host.emitFor(this, item) && this.prefetch !== undefined) this.onDelivered();
  }

  onFailure(failure: unknown): void {
    this.scope = undefined;
    this.host.collect(failure, this);
    this.host.onEnded(this);
  }

  onCompletion(): void {
    this.scope = undefined;
    this.host.onEnded(this);
  }

  onDelivered(): void {
    this.host.onDelivered(this);
  }

  replenish(): void {
    this.prefetch?.onConsumed(this.subscription);
  }

  request(n: number): void {
    this.subscription.request(n);
  }

  detach(): void {
    this.job.detach();
  }

  cancel(): void {
    this.cancelled = true;
    this.subscription.cancel();
    this.scope?.abort(this.job);
  }
}

/** Follows a promise or a Uni directly, with no stream in between. */
export class ResultInner<T> implements Inner, ResultSink<T | null | undefined> {
  private readonly job: Job;
  index = -1;
  queued = 0;
  scope: WorkScope | undefined = undefined;
  private promise: Promise<unknown> | undefined = undefined;
  private work: UniRun<T | null | undefined> | undefined = undefined;

  /**
   * `host` is dropped on cancel. A promise that never settles holds this inner forever, and must not hold the host
   * too.
   */
  constructor(private host: InnerHost<T> | undefined) {
    this.job = host!.job;
  }

  get cancelled(): boolean {
    return this.host === undefined;
  }

  follow(promise: Promise<T | null | undefined>): void {
    if (this.cancelled || isLasting(promise)) return this.run(promised(promise));
    this.promise = promise;
    promise.then(this.onFulfilled, this.onRejected);
  }

  run(node: UniNode<T | null | undefined>): void {
    // An item that is ready needs no run.
    if (node.kind === 'item' && runTrampoline.enter(FRAMES_OF_A_RUN)) {
      try {
        return this.onItem(node.payload as T);
      } finally {
        runTrampoline.leave(FRAMES_OF_A_RUN);
      }
    }
    this.work = new UniRun(this, this.job);
    if (this.cancelled) this.work.cancel();
    this.work.start(node);
  }

  onItem(item: T | null | undefined): void {
    this.scope?.end(item);
    this.scope = this.work = this.promise = undefined;
    if (item != null || this.host?.keepsNull) this.host?.emitFor(this, item as T);
    this.host?.onEnded(this);
  }

  onFailure(failure: unknown): void {
    this.scope = this.work = this.promise = undefined;
    if (this.host) this.host.collect(failure, this);
    else reportDropped(failure, 'late');
    this.host?.onEnded(this);
  }

  onDelivered(): void {}

  request(): void {}

  detach(): void {
    this.work?.job.detach();
  }

  cancel(): void {
    this.host = undefined;
    if (this.promise) this.job.unfinished.holdUntilSettled(this.promise);
    this.work?.cancel();
    this.scope?.abort(this.job);
  }

  private readonly onFulfilled = (item: T | null | undefined): void => {
    noteIfResponse(item);
    if (timeSlice.isOver()) timeSlice.afterTurn(this.onItem, this, item);
    else this.onItem(item);
  };

  private readonly onRejected = (failure: unknown): void => {
    if (timeSlice.isOver()) timeSlice.afterTurn(this.onFailure, this, failure);
    else this.onFailure(failure);
  };
}
