import { requirePositive } from '@mutiny-ts/core/base';
import { ArraySource, DEFAULT_PREFETCH, merge, themselves } from '@mutiny-ts/core/multi';
import type { Make } from '../make.js';
import { streamMembers } from '../members.js';
import type { ElementOf, StreamLike } from '../types.js';
import type { Multi } from '../uni-and-multi.js';

/** Reads streams side by side. Reached through `Multi.merge()` or `Multi.createBy().merging()`. */
export class MultiMerge {
  /** @internal */
  constructor(
    private readonly make: Make,
    private readonly collectsFailures = false,
    private readonly concurrency = Infinity,
    private readonly requests: number | undefined = undefined,
  ) {}

  /** Lets the other streams go on after a failure, and fails at the end: with that failure, or a `CompositeException`. */
  collectFailures(): MultiMerge {
    return new MultiMerge(this.make, true, this.concurrency, this.requests);
  }

  /** Reads at most `concurrency` streams at once, started in order. By default it reads them all. */
  withConcurrency(concurrency: number): MultiMerge {
    requirePositive(concurrency, 'merging().withConcurrency(concurrency)');
    return new MultiMerge(this.make, this.collectsFailures, concurrency, this.requests);
  }

  /** Lets each stream run `requests` items ahead of the subscriber. By default that is 128. */
  withRequests(requests: number): MultiMerge {
    requirePositive(requests, 'merging().withRequests(requests)');
    return new MultiMerge(this.make, this.collectsFailures, this.concurrency, requests);
  }

  /** As the other form, with the streams in an iterable, which is read now. One array alone is always taken this way. */
  streams<S extends StreamLike>(streams: Iterable<S>): Multi<ElementOf<S>>;
  /** Emits the items of all streams as they come. A failure goes on at once; it, or a cancel, cancels them all. */
  streams<Ss extends readonly StreamLike[]>(...streams: Ss): Multi<ElementOf<Ss[number]>>;
  streams(...streams: unknown[]): Multi<unknown> {
    const members = new ArraySource(streamMembers(streams, 'merging().streams(...streams)'));
    const mapping = { ...themselves(), collectFailures: this.collectsFailures, requests: this.requests };
    return this.make.multi(merge(members, mapping, this.concurrency, DEFAULT_PREFETCH));
  }
}
