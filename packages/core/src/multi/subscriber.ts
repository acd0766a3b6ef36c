import type { Context } from '../base/context/context.js';
import type { Subscription } from './protocol.js';

/** Receives the signals of a Multi, never two at once. What a method throws cancels, and is an unhandled failure. */
export interface Subscriber<T> {
  /** Comes first. No item arrives until the subscriber calls `subscription.request(n)`. */
  onSubscribe(subscription: Subscription): void;
  /** Comes once for each item that was requested. */
  onItem(item: T): void;
  /** Ends the stream with a failure. */
  onFailure(failure: unknown): void;
  /** Ends the stream normally. */
  onCompletion(): void;
  /** Gives the subscription's context, unless the run options have one. */
  context?(): Context;
}

/** A {@link Subscriber} under the names that Reactive Streams uses. */
export interface ReactiveStreamsSubscriber<T> {
  /** Comes first. No item arrives until the subscriber calls `subscription.request(n)`. */
  onSubscribe(subscription: Subscription): void;
  /** Comes once for each item that was requested. */
  onNext(item: T): void;
  /** Ends the stream with a failure. */
  onError(failure: unknown): void;
  /** Ends the stream normally. */
  onComplete(): void;
}

/** Anything that streams with demand: a Multi, or a publisher of another library. */
export interface Publisher<T> {
  /** Starts a subscription. The subscriber answers to both sets of names, so a publisher may call either. */
  subscribe(subscriber: Subscriber<T> & ReactiveStreamsSubscriber<T>): unknown;
}

/** A publisher of this library. It takes a subscriber with either set of names. */
export interface OpenPublisher<T> {
  /** Starts a subscription. The subscriber gets only what it requests, then the end, and may cancel. */
  subscribe(subscriber: Subscriber<T> | ReactiveStreamsSubscriber<T>): void;
}
