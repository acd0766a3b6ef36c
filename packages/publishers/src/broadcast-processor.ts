import { Multicast } from '@mutiny-ts/core/multi';
import { Processor } from './processor.js';

/** All of `BroadcastProcessor` that needs no Multi. */
export abstract class AbstractBroadcastProcessor<T> extends Processor<T> {
  /** @internal */
  readonly source = new Multicast<T>('BroadcastProcessor');

  protected constructor() {
    super();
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
