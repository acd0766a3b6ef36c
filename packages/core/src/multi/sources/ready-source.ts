import { reportDropped } from '../../base/errors/report.js';
import { runTrampoline } from '../../base/trampoline.js';
import type { Sink, Source, StopFlag, Subscription } from '../protocol.js';

/** A source whose items are all at hand, so that a whole batch of demand is one loop with no counting. */
export abstract class ReadySource<T> implements Source<T> {
  abstract get size(): number;

  abstract at(index: number): T;

  /** Sends the items from index `from` up to `to`, while `stopFlag` is open. Returns the index that it reached. */
  abstract deliver(from: number, to: number, sink: Sink<T>, stopFlag: StopFlag): number;

  subscribe(downstream: Sink<T>): void {
    new ReadySubscription(this, downstream, 0).open();
  }

  /** The items from `index` on. */
  from(index: number): Source<T> {
    return { subscribe: (downstream) => new ReadySubscription(this, downstream, index).open() };
  }
}

class ReadySubscription<T> implements Subscription {
  closed = false;
  private isLooping = true;
  /** The index at which the demand so far ends. */
  private allowed: number;

  constructor(
    private readonly source: ReadySource<T>,
    private readonly downstream: Sink<T>,
    private index: number,
  ) {
    this.allowed = index;
  }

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
    // On a deep stack, any item may leave work postponed, which the next must not overtake.
    const { isDeep } = runTrampoline;
    this.isLooping = true;
    while (!this.closed) {
      if (isDeep && runTrampoline.isUnwinding) return runTrampoline.postpone(this.drain, this);
      const { size } = source;
      if (this.index >= size) {
        this.closed = true;
        downstream.onCompletion();
      } else if (this.index < this.allowed) {
        this.deliverUpTo(isDeep ? this.index + 1 : this.allowed < size ? this.allowed : size);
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
