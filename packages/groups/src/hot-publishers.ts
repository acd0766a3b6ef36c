import {
  AbstractBroadcastProcessor,
  AbstractBufferedEmittingPublisher,
  AbstractEmittingPublisher,
  AbstractOriginThreadPublisher,
  AbstractSubmissionPublisher,
  AbstractUnicastProcessor,
  bufferSizeOf,
} from '@mutiny-ts/publishers';
import type { BufferOptions } from '@mutiny-ts/publishers';
import { Multi } from './uni-and-multi.js';

// The publishers stand below Multi, and cannot import it. So each gets its public name, and `toMulti()`, here.

/**
 * Pushes each item to all who are subscribed at that moment, in one order. It has no buffer: a subscriber that has not
 * requested an item fails with a `BackPressureFailure`, so put `onOverflow()` before one that may be slow.
 */
export class BroadcastProcessor<T> extends AbstractBroadcastProcessor<T> {
  private constructor() {
    super();
  }

  /** A new processor, with no subscriber yet. */
  static create<T>(): BroadcastProcessor<T> {
    return new BroadcastProcessor();
  }

  /** Its items as a Multi. Each subscription gets the items from then on. A failure passes, and a cancel ends only that one. */
  toMulti(): Multi<T> {
    return new Multi(this.source);
  }
}

/**
 * Pushes items to one subscriber, and buffers them until they are requested, also before it has come. A second
 * subscriber fails with an `IllegalStateException`.
 */
export class BufferedEmittingPublisher<T> extends AbstractBufferedEmittingPublisher<T> {
  private constructor(limit: number) {
    super(limit);
  }

  /** A new publisher, with no subscriber yet. */
  static create<T>(options: BufferOptions = {}): BufferedEmittingPublisher<T> {
    return new BufferedEmittingPublisher(bufferSizeOf(options, 'BufferedEmittingPublisher.create(options)'));
  }

  /** Its items as a Multi. It takes one subscriber, as this does. Demand, a failure and a cancel pass. */
  toMulti(): Multi<T> {
    return new Multi(this.source);
  }
}

/**
 * Pushes items to one subscriber, with no buffer: for a source that can be paused. A second subscriber fails with an
 * `IllegalStateException`.
 *
 * @example
 * const publisher = EmittingPublisher.create<Buffer>();
 * socket.pause().on('data', (chunk) => {
 *   publisher.emit(chunk);
 *   if (!publisher.hasRequests()) socket.pause();
 * });
 * publisher.onRequest(() => socket.resume());
 */
export class EmittingPublisher<T> extends AbstractEmittingPublisher<T> {
  private constructor() {
    super();
  }

  /** A new publisher, with no subscriber yet. */
  static create<T>(): EmittingPublisher<T> {
    return new EmittingPublisher();
  }

  /** Its items as a Multi. It takes one subscriber, as this does. Demand, a failure and a cancel pass. */
  toMulti(): Multi<T> {
    return new Multi(this.source);
  }
}

/**
 * Pushes items to one subscriber, always on the call stack of `submit`: for data that is valid only during that call.
 * It has no buffer. Extend it to hear of demand and of a cancel. It is given a `U`, and publishes a `T`. A second
 * subscriber fails with an `IllegalStateException`.
 */
export class OriginThreadPublisher<T, U = T> extends AbstractOriginThreadPublisher<T, U> {
  /** Its items as a Multi. It takes one subscriber, as this does. Demand, a failure and a cancel pass. */
  toMulti(): Multi<T> {
    return new Multi(this.source);
  }
}

/**
 * Pushes items to many subscribers. Each has a buffer of its own, and gets its items off the publisher's call stack. When
 * one's buffer is full, {@link publish} gives that subscriber up, and {@link submit} waits for it.
 */
export class SubmissionPublisher<T> extends AbstractSubmissionPublisher<T> {
  /** Its items as a Multi. Each subscription gets the items from then on. A failure passes, and a cancel ends only that one. */
  toMulti(): Multi<T> {
    return new Multi(this.source);
  }
}

/**
 * Pushes items to one subscriber, and buffers them until they are requested, also before it has come. Its cancel reaches
 * the streams that feed this processor. A second subscriber fails with an `IllegalStateException`.
 */
export class UnicastProcessor<T> extends AbstractUnicastProcessor<T> {
  private constructor(limit: number) {
    super(limit);
  }

  /** A new processor, with no subscriber yet. */
  static create<T>(options: BufferOptions = {}): UnicastProcessor<T> {
    return new UnicastProcessor(bufferSizeOf(options, 'UnicastProcessor.create(options)'));
  }

  /** Its items as a Multi. It takes one subscriber, as this does. Demand, a failure and a cancel pass. */
  toMulti(): Multi<T> {
    return new Multi(this.source);
  }
}
