import { reportDropped } from '../../base/errors/report.js';
import { runTrampoline } from '../../base/trampoline.js';
import { Batch } from '../batch.js';
import type { Indexed } from '../batch.js';
import type { Sink, Source, Subscription } from '../protocol.js';

/** A source whose items are all at hand, so that they can be sent as a batch. */
export abstract class ReadySource<T> implements Source<T>, Indexed<T> {
  constructor(readonly array: readonly T[] | undefined = undefined) {}

  abstract get size(): number;

  abstract at(index: number): T;

  subscribe(downstream: Sink<T>): void {
    new ReadySubscription(this, downstream, 0).open();
  }

  /** The items from `index` on. */
  from(index: number): Source<T> {
    return { subscribe: (downstream) => new ReadySubscription(this, downstream, index).open() };
  }
}

class ReadySubscription<T> implements Subscription {
  private isLooping = true;
  private readonly batch: Batch;

  constructor(
    private readonly source: ReadySource<T>,
    private readonly downstream: Sink<T>,
    index: number,
  ) {
    this.batch = new Batch(downstream);
    this.batch.index = this.batch.end = index;
  }

  open(): void {
    this.downstream.onSubscribe(this);
    this.drain();
  }

  request(n: number): void {
    this.batch.end += n;
    if (!this.isLooping) this.drain();
  }

  cancel(): void {
    this.batch.cancel();
  }

  private drain(): void {
    const { source, downstream, batch } = this;
    // On a deep stack, any item may leave work postponed, which the next must not overtake.
    const { isDeep } = runTrampoline;
    this.isLooping = true;
    while (!this.batch.closed) {
      if (isDeep && runTrampoline.isUnwinding) return runTrampoline.postpone(this.drain, this);
      if (batch.index >= source.size) {
        this.batch.closed = true;
        downstream.onCompletion();
      } else if (batch.index < batch.end) this.deliver(isDeep);
      else break;
    }
    this.isLooping = false;
  }

  private deliver(onlyOne: boolean): void {
    const { batch, downstream } = this;
    try {
      if (!onlyOne) return batch.send(this.source);
      const item = this.source.at(batch.index++);
      if (!this.batch.closed) downstream.onItem(item);
    } catch (thrown) {
      // Sinks do not throw, so it was a callback of the batch, or a getter of the user's array.
      if (this.batch.closed) return reportDropped(thrown, 'late');
      this.batch.closed = true;
      this.downstream.onFailure(thrown);
    }
  }
}
