import { overflow } from '@mutiny-ts/core/base';
import { Feed } from './feed.js';
import { Processor } from './processor.js';

/** All of `UnicastProcessor` that needs no Multi. */
export abstract class AbstractUnicastProcessor<T> extends Processor<T> {
  /** @internal */
  readonly source = new Feed<T>('A UnicastProcessor');

  protected constructor(private readonly limit: number) {
    super();
    this.source.cancelListeners.push(() => this.stopReading());
  }

  /** Whether its subscriber has come, and has not cancelled. */
  hasSubscriber(): boolean {
    return this.source.hasSubscriber && !this.source.cancelled && !this.source.discarded;
  }

  /**
   * Sends or buffers `item`. A full buffer fails the stream at once. Does nothing after the end or a cancel.
   * A cancel drops the buffered items, so they must not own resources.
   */
  onItem(item: T): void {
    const { source, limit } = this;
    if (source.emit(item) || !source.outlet.overflows(limit)) return;
    source.failNow(overflow('UnicastProcessor', limit, 'Consume faster, or raise the bufferSize option'));
    this.stopReading();
  }

  /** Fails the stream, after the buffered items. After the end or a cancel, the failure is dropped. */
  onFailure(failure: unknown): void {
    this.source.fail(failure);
    this.stopReading();
  }

  /** Completes the stream, after the buffered items. */
  onCompletion(): void {
    this.source.complete();
    this.stopReading();
  }
}
