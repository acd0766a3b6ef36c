import { NO_OPTIONS } from '@mutiny-ts/core/base';
import { SourceHolder, subscribeToMulti } from '@mutiny-ts/core/multi';
import type { OpenPublisher, ReactiveStreamsSubscriber, Subscriber } from '@mutiny-ts/core/multi';

/** A publisher that other code feeds. Its `toMulti()` gives the operators of Multi. */
export abstract class HotPublisher<T> extends SourceHolder<T> implements OpenPublisher<T> {
  /** Adds a subscriber. It gets only what it requests, then completion or a failure, and may cancel. */
  subscribe(subscriber: Subscriber<T> | ReactiveStreamsSubscriber<T>): void {
    subscribeToMulti(this.source, subscriber, NO_OPTIONS);
  }
}
