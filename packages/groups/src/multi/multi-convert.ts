import { requireFunction, toRunOptions } from '@mutiny-ts/core/base';
import type { RunOptions } from '@mutiny-ts/core/base';
import { toObservable, toReadableStream } from '@mutiny-ts/core/multi';
import type { InteropObservable, OpenPublisher } from '@mutiny-ts/core/multi';
import type { Multi } from '../uni-and-multi.js';

/** Turns a {@link Multi} into another type. Reached through `multi.convert()`. */
export class MultiConvert<out T> {
  /** @internal */
  constructor(private readonly multi: Multi<T>) {}

  /** Hands the Multi to `converter`, now, and returns its result. What it throws is thrown here. */
  with<R>(converter: (multi: Multi<T>) => R): R {
    return requireFunction(converter, 'convert().with(converter)')(this.multi);
  }

  /** The Multi as a Reactive Streams publisher, which it already is. Demand, a failure and a cancel pass. */
  toPublisher(): OpenPublisher<T> {
    return this.multi;
  }

  /** A web stream, whose first read subscribes, and each read requests one item. A failure errors it; its cancel passes. */
  toReadableStream(options?: RunOptions): ReadableStream<T> {
    return toReadableStream(this.multi.source, toRunOptions(options, 'convert().toReadableStream(options)'));
  }

  /**
   * An Observable, for RxJS's `from()` and the like. It has no back-pressure. A failure passes; unsubscribing cancels.
   *
   * It is not RxJS's own class, and has no `pipe`. NestJS's `@Sse` needs that class, so return
   * `from(multi.convert().toObservable())` there.
   */
  toObservable(): InteropObservable<T> {
    return toObservable(this.multi.source);
  }
}
