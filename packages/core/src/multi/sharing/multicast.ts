import { BackPressureFailure } from '../../base/errors/back-pressure-failure.js';
import { ownFailure } from '../../base/errors/own-failures.js';
import { reportDropped } from '../../base/errors/report.js';
import { DEFAULT_BUFFER_LIMIT, overflow } from '../../base/queues/overflow.js';
import { RingBuffer } from '../../base/queues/ring-buffer.js';
import type { End } from '../links/end.js';
import type { Sink, Source } from '../protocol.js';
import { SharedSubscriber } from './shared-subscriber.js';
import type { SharedStream } from './shared-subscriber.js';

/**
 * A hot stream with no buffer: each item goes to whoever is subscribed then, and fails any who has not requested it.
 */
export class Multicast<T> implements Source<T>, SharedStream<T> {
  /** Each subscriber, and the number of the first item that it gets. */
  private readonly subscribers = new Map<SharedSubscriber<T>, number>();
  /** Items that were emitted from inside a handler. They wait, so that all subscribers see the same order. */
  private readonly waiting = new RingBuffer<T>();
  private emitted = 0;
  private isLooping = false;
  private ending: End | undefined = undefined;

  /** `name` is what the user knows this stream as. */
  constructor(private readonly name: string) {}

  get hasEnded(): boolean {
    return this.ending !== undefined;
  }

  subscribe(downstream: Sink<T>): void {
    downstream.job.announceHotSource();
    const subscriber = new SharedSubscriber(downstream, this);
    this.subscribers.set(subscriber, this.emitted);
    subscriber.open();
    this.send();
  }

  emit(item: T): void {
    if (this.ending) return;
    this.emitted++;
    this.waiting.push(item);
    if (this.waiting.size <= DEFAULT_BUFFER_LIMIT) return this.send();
    this.waiting.clear();
    this.end({
      failure: overflow(this.name, DEFAULT_BUFFER_LIMIT, "Emit fewer items from inside a subscriber's handler"),
    });
  }

  end(end: End): void {
    if (this.ending && end !== 'completion') reportDropped(end.failure, 'late');
    this.ending ??= end;
    this.send();
  }

  onRequest(): void {}

  onLeave(subscriber: SharedSubscriber<T>): void {
    this.subscribers.delete(subscriber);
  }

  private send(): void {
    if (this.isLooping) return;
    const { subscribers, waiting } = this;
    this.isLooping = true;
    while (waiting.size > 0) {
      const number = this.emitted - waiting.size;
      const item = waiting.shift();
      for (const [subscriber, first] of subscribers) {
        if (first > number) break;
        if (subscriber.outlet.wanted > 0) subscriber.emit(item);
        else this.endFor(subscriber, { failure: this.unrequested() });
      }
    }
    this.isLooping = false;
    if (this.ending) for (const subscriber of subscribers.keys()) this.endFor(subscriber, this.ending);
  }

  private endFor(subscriber: SharedSubscriber<T>, end: End): void {
    this.subscribers.delete(subscriber);
    subscriber.end(end);
  }

  private unrequested(): BackPressureFailure {
    return ownFailure(
      new BackPressureFailure(
        `${this.name}: an item came that this subscriber had not requested. ` +
          'Add onOverflow().buffer() or onOverflow().drop() before the subscriber',
      ),
    );
  }
}
