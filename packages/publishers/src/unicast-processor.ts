import { overflow } from '@mutiny-ts/core/base';
import { bufferSizeOf } from './buffered-emitting-publisher.js';
import type { BufferOptions } from './buffered-emitting-publisher.js';
import { Feed } from './feed.js';
import { Processor } from './processor.js';

/**
 * Pushes items to one subscriber, and buffers them until they are requested, also before it has come. Its cancel reaches
 * the streams that feed this processor. A second subscriber fails with an `IllegalStateException`.
 */
export class UnicastProcessor<T> extends Processor<T> {
  /** @internal */
  readonly source = new Feed<T>('A UnicastProcessor');

  private constructor(private readonly limit: number) {
    super();
    this.source.cancelListeners.push(() => this.stopReading());
  }

  /** A new processor, with no subscriber yet. */
  static create<T>(options: BufferOptions = {}): UnicastProcessor<T> {
    return new UnicastProcessor(bufferSizeOf(options, 'UnicastProcessor.create(options)'));
  }

  /** Sends or buffers `item`. A full buffer fails the stream at once. Does nothing after the end or a cancel. */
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
