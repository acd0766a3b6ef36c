import { ArraySource, concatenate, themselves } from '@mutiny-ts/core/multi';
import type { Make } from '../make.js';
import { streamMembers } from '../members.js';
import type { ElementOf, StreamLike } from '../types.js';
import type { Multi } from '../uni-and-multi.js';

/** Reads streams one after another. Reached through `Multi.concat()` or `Multi.createBy().concatenating()`. */
export class MultiConcat {
  /** @internal */
  constructor(
    private readonly make: Make,
    private readonly collectsFailures = false,
  ) {}

  /** Goes on to the next stream after a failure, and fails at the end: with that failure, or a `CompositeException`. */
  collectFailures(): MultiConcat {
    return new MultiConcat(this.make, true);
  }

  /** As the other form, with the streams in an iterable, which is read now. One array alone is always taken this way. */
  streams<S extends StreamLike>(streams: Iterable<S>): Multi<ElementOf<S>>;
  /** Subscribes to each stream when the one before it completes. A failure ends it all; a cancel reaches the current one. */
  streams<Ss extends readonly StreamLike[]>(...streams: Ss): Multi<ElementOf<Ss[number]>>;
  streams(...streams: unknown[]): Multi<unknown> {
    const members = new ArraySource(streamMembers(streams, 'concatenating().streams(...streams)'));
    return this.make.multi(concatenate(members, { ...themselves(), collectFailures: this.collectsFailures }, true));
  }
}
