import { requireFunction } from '@mutiny-ts/core/base';
import type { RunOptions } from '@mutiny-ts/core/base';
import type { InteropObservable, OpenPublisher } from '@mutiny-ts/core/multi';
import type { Uni } from '../uni-and-multi.js';

/** Turns a {@link Uni} into another type. Reached through `uni.convert()`. */
export class UniConvert<out T> {
  /** @internal */
  constructor(private readonly uni: Uni<T>) {}

  /** Hands the Uni to `converter`, now, and returns its result. What it throws is thrown here. */
  with<R>(converter: (uni: Uni<T>) => R): R {
    return requireFunction(converter, 'convert().with(converter)')(this.uni);
  }

  /** Runs the Uni now. The promise rejects with its failure. An abort cancels it, and rejects with the signal's reason. */
  toPromise(options?: RunOptions): Promise<T> {
    return this.uni.toPromise(options);
  }

  /** A publisher of the item, or an empty one if that is null. The first request starts the Uni. Failure and cancel pass. */
  toPublisher(): OpenPublisher<NonNullable<T>> {
    return this.uni.toMulti();
  }

  /** An Observable of the item, or an empty one if that is null. A failure passes, and unsubscribing cancels. */
  toObservable(): InteropObservable<NonNullable<T>> {
    return this.uni.toMulti().convert().toObservable();
  }
}
