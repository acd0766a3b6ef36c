import { cleanUp } from '@mutiny-ts/core/base';
import type { ReactiveStreamsSubscriber, Subscriber, Subscription } from '@mutiny-ts/core/multi';
import { HotPublisher } from './hot-publisher.js';

/** A publisher that is a subscriber too. Feed it by hand, or subscribe it to a stream, which it reads at full speed. */
export abstract class Processor<T> extends HotPublisher<T> implements Subscriber<T>, ReactiveStreamsSubscriber<T> {
  private readonly upstreams: Subscription[] = [];
  private closed = false;

  /** Takes an item for the subscribers. */
  abstract onItem(item: T): void;
  /** Fails the subscribers, and cancels the streams that it reads. */
  abstract onFailure(failure: unknown): void;
  /** Completes the subscribers, and cancels the streams that it reads. */
  abstract onCompletion(): void;

  /** Requests everything from a stream, or cancels it if this processor is over. */
  onSubscribe(subscription: Subscription): void {
    if (this.closed) return subscription.cancel();
    this.upstreams.push(subscription);
    subscription.request(Infinity);
  }

  /** The same as `onItem`. */
  onNext(item: T): void {
    this.onItem(item);
  }

  /** The same as `onFailure`. */
  onError(failure: unknown): void {
    this.onFailure(failure);
  }

  /** The same as `onCompletion`. */
  onComplete(): void {
    this.onCompletion();
  }

  /** @internal */
  protected stopReading(): void {
    this.closed = true;
    for (const upstream of this.upstreams.splice(0)) cleanUp(() => upstream.cancel());
  }
}
