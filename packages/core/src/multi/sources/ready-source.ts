import { reportDropped } from '../../base/errors/report.js';
import type { StopFlag, Sink, Source, Subscription } from '../protocol.js';

/** A source whose items are all at hand, so that a whole batch of demand is one loop with no counting. */
export abstract class ReadySource<T> implements Source<T> {
  abstract get size(): number;

  abstract at(index: number): T;

  /** Sends the items from index `from` up to `to`, while `stopFlag` is open. Returns the index that it reached. */
  abstract deliver(from: number, to: number, sink: Sink<T>, stopFlag: StopFlag): number;

  subscribe(downstream: Sink<T>): void {
    new ReadySubscription(this, downstream).open();
  }
}

class ReadySubscription<T> implements Subscription {
  closed = false;
  private isLooping = true;
  private index = 0;
  /** The index at which the demand so far ends. */
  private allowed = 0;

  constructor(
    private readonly source: ReadySource<T>,
    private readonly downstream: Sink<T>,
  ) {}

  open(): void {
    this.downstream.onSubscribe(this);
    this.drain();
  }

  request(n: number): void {
    this.allowed += n;
    if (!this.isLooping) this.drain();
  }

  cancel(): void {
    this.closed = true;
  }

  private drain(): void {
    const { source, downstream } = this;
    this.isLooping = true;
    while (!this.closed) {
      const { size } = source;
      if (this.index >= size) {
        this.closed = true;
        downstream.onCompletion();
      } else if (this.index < this.allowed) {
        this.deliverUpTo(this.allowed < size ? this.allowed : size);
      } else break;
    }
    this.isLooping = false;
  }

  private deliverUpTo(end: number): void {
    try {
      this.index = this.source.deliver(this.index, end, this.downstream, this);
    } catch (thrown) {
      // Sinks do not throw, so it was a getter of the user's array.
      if (this.closed) return reportDropped(thrown, 'late');
      this.closed = true;
      this.downstream.onFailure(thrown);
    }
  }
}
