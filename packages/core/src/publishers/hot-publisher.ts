import { NO_OPTIONS } from '../base/context/run-options.js';
import { subscribeToMulti } from '../multi/edge.js';
import { SourceHolder } from '../multi/holder.js';
import type { OpenPublisher, ReactiveStreamsSubscriber, Subscriber } from '../multi/subscriber.js';

/** A publisher that other code feeds. For the operators of Multi, write `Multi.createFrom().publisher(publisher)`. */
export abstract class HotPublisher<T> extends SourceHolder<T> implements OpenPublisher<T> {
  /** Adds a subscriber. It gets only what it requests, then completion or a failure, and may cancel. */
  subscribe(subscriber: Subscriber<T> | ReactiveStreamsSubscriber<T>): void {
    subscribeToMulti(this.source, subscriber, NO_OPTIONS);
  }
}
