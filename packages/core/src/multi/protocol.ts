import { Job } from '../base/cancellation/job.js';
import { Context } from '../base/context/context.js';
import type { Batch } from './batch.js';

/*
 * The protocol between the links of a Multi is Reactive Streams on one thread, made stricter so that links stay simple:
 *
 * - `onSubscribe` comes first. Signals never overlap: while one is being handled, `onSubscribe` included, the next waits.
 * - After `cancel()` or a terminal signal, no signal follows, and `request` and `cancel` do nothing.
 * - No method throws, and demand is always valid.
 *
 * Links trust each other. Code from outside meets them only through multi/edge.ts and the sources that adapt it.
 */

/** A subscriber's hold on a stream. */
export interface Subscription {
  /**
   * Asks for `n` more items. Anything but a positive whole number or `Infinity` fails the stream with a `RangeError`.
   */
  request(n: number): void;
  /** Stops the stream and its sources. No signal follows. */
  cancel(): void;
}

/** Tells a loop that sends items whether it has to stop. */
export interface StopFlag {
  readonly closed: boolean;
}

export interface Sink<T> {
  /** Where the upstream's clean-ups go. It also has the subscription's context. */
  readonly job: Job;
  /**
   * About how many stack frames an item takes from here to the subscriber. Each link adds its own, and `connect` refuses a
   * chain whose items would overflow the call stack.
   */
  readonly depth: number;
  onSubscribe(subscription: Subscription): void;
  onItem(item: T): void;
  /** Has `batch` do this link's work for each item, in place of calling `onItem`. */
  joinBatch?(batch: Batch): void;
  onFailure(failure: unknown): void;
  onCompletion(): void;
}

/** The description of a stream. It holds no state of any subscription. Subscribe to one with `connect`. */
export interface Source<T> {
  subscribe(downstream: Sink<T>): void;
}

/** Stands in where there is no subscription yet, or none any more. */
export const NO_SUBSCRIPTION: Subscription = { request() {}, cancel() {} };

/** Stands in where there is no subscriber yet, or none any more. */
export const NOBODY: Sink<unknown> = {
  job: new Job(Context.empty(), undefined),
  depth: 0,
  onSubscribe() {},
  onItem() {},
  onFailure() {},
  onCompletion() {},
};
