import { requirePositive } from '@mutiny-ts/core/arguments/checks.js';
import { concatenate, merge } from '@mutiny-ts/core/multi/operators/flatten.js';
import type { Mapping } from '@mutiny-ts/core/multi/operators/flatten.js';
import { DEFAULT_CONCURRENCY } from '@mutiny-ts/core/multi/operators/mappings.js';
import type { Source } from '@mutiny-ts/core/protocol/multi.js';
import type { Make } from '../make.js';
import type { Multi } from '../uni-and-multi.js';

/**
 * How to run the work that each item of a {@link Multi} starts, and in which order to emit its results. Any failure
 * goes on at once; it, or a cancel, cancels the source and all running work, and aborts their signals.
 * Reached through `multi.onItem().transformToUni(mapper)` or `.transformToMulti(mapper)`.
 */
export class MultiFlatten<out In, out Out> {
  /** @internal */
  constructor(
    private readonly upstream: Source<In>,
    private readonly mapping: Mapping<In, Out>,
    private readonly make: Make,
  ) {}

  /**
   * Goes on after a failure of the inner work, and fails at the end: with that failure, or a `CompositeException`.
   * If the source fails or the mapper throws, no new work starts, and what runs may finish.
   */
  collectFailures(): MultiFlatten<In, Out> {
    return new MultiFlatten(this.upstream, { ...this.mapping, collectFailures: true }, this.make);
  }

  /**
   * Lets each inner stream of a merge run `requests` items ahead of the subscriber. By default that is 1, or 128 for an
   * array or a range. It has no effect on `concatenate()`, which never reads ahead.
   */
  withRequests(requests: number): MultiFlatten<In, Out> {
    requirePositive(requests, 'withRequests(requests)');
    return new MultiFlatten(this.upstream, { ...this.mapping, requests }, this.make);
  }

  /**
   * Runs up to `concurrency` at once, 256 by default, and emits results as they come. Work whose results wait for the
   * subscriber keeps its place, so memory is bounded. A failure or a cancel stops them all.
   */
  merge(concurrency = DEFAULT_CONCURRENCY): Multi<Out> {
    return this.make.multi(merge(this.upstream, this.mapping, requirePositive(concurrency, 'merge(concurrency)')));
  }

  /** Runs one at a time, in order, and starts each only when there is demand. A failure or a cancel stops it. */
  concatenate(): Multi<Out> {
    return this.make.multi(concatenate(this.upstream, this.mapping));
  }
}
