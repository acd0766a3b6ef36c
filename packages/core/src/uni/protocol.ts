import type { Work } from '../base/cancellation/cancellable.js';
import type { Job } from '../base/cancellation/job.js';
import type { UniNode } from './node.js';

/** Receives the result of a Uni: one of the two signals, at most once, and none after a cancel. It never throws. */
export interface ResultSink<T> {
  onItem(item: T): void;
  onFailure(failure: unknown): void;
}

export interface UniSink<T> extends ResultSink<T> {
  readonly job: Job;
  /** Hands over the way to cancel. It comes before any user code runs, since that code may itself cancel. */
  onSubscribe(work: Work): void;
}

/** A part of a Uni that the run loop has to wait for: a timer, an emitter, a combination. */
export interface UniSource<T> {
  /** The Uni that it runs, if it only wraps one. */
  readonly upstream?: UniNode<unknown>;
  subscribe(sink: UniSink<T>): void;
}
