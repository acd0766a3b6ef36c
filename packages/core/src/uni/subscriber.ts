import type { Cancellable } from '../base/cancellation/cancellable.js';
import type { Context } from '../base/context/context.js';

/** Receives the result of a Uni. What a method throws is an unhandled failure. */
export interface UniSubscriber<T> {
  /** Comes first, before anything runs, with the way to cancel. */
  onSubscribe?(subscription: Cancellable): void;
  /** Receives the item, unless the Uni fails or is cancelled. */
  onItem(item: T): void;
  /** Receives the failure. */
  onFailure(failure: unknown): void;
  /** Gives the subscription's context, unless the run options have one. */
  context?(): Context;
}
