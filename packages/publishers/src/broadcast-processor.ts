import { Multicast } from '@mutiny-ts/core/multi';
import { Processor } from './processor.js';

/**
 * Pushes each item to all who are subscribed at that moment, in one order. It has no buffer: a subscriber that has not
 * requested an item fails with a `BackPressureFailure`, so put `onOverflow()` before one that may be slow.
 */
export class BroadcastProcessor<T> extends Processor<T> {
  /** @internal */
  readonly source = new Multicast<T>('BroadcastProcessor');

  private constructor() {
    super();
  }

  /** A new processor, with no subscriber yet. */
  static create<T>(): BroadcastProcessor<T> {
    return new BroadcastProcessor();
  }

  /** Sends `item` to every subscriber. With none, or after the end, it is lost. */
  onItem(item: T): void {
    this.source.emit(item);
    if (this.source.hasEnded) this.stopReading();
  }

  /** Fails every subscriber, and those who come later. After the end, the failure is dropped. */
  onFailure(failure: unknown): void {
    this.source.end({ failure });
    this.stopReading();
  }

  /** Completes every subscriber, and those who come later. */
  onCompletion(): void {
    this.source.end('completion');
    this.stopReading();
  }
}
