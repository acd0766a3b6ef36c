import { requireFunction } from '@mutiny-ts/core/arguments/checks.js';
import type { OpenPublisher } from '@mutiny-ts/core/protocol/subscriber.js';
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
}
