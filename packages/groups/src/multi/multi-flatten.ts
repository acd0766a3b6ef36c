import { advice, requireFunction, requirePositive } from '@mutiny-ts/core/base';
import {
  concatenate,
  DEFAULT_CONCURRENCY,
  ignoreWhileBusy,
  merge,
  mergeByKey,
  mergeOrdered,
  switchToLatest,
} from '@mutiny-ts/core/multi';
import type { Mapping, Source } from '@mutiny-ts/core/multi';
import type { Make } from '../make.js';
import { warnUnfinished } from '../unfinished.js';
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

  /** @internal */
  get then(): undefined {
    return warnUnfinished('transformToUni(…) or transformToMulti(…)', 'merge(n).collect().asList()');
  }

  /**
   * Goes on after a failure of the inner work, and fails at the end: with that failure, or a `CompositeException`.
   * If the source fails or the mapper throws, no new work starts, and what runs may finish. In `mergeByKey`, the items
   * that wait for their key when the source fails still get their turn.
   */
  collectFailures(): MultiFlatten<In, Out> {
    return new MultiFlatten(this.upstream, { ...this.mapping, collectFailures: true }, this.make);
  }

  /**
   * Lets each inner stream of a merge run `requests` items ahead of the subscriber. By default that is 1, or 128 for an
   * array, a range, or in `mergeOrdered`. The methods that run one at a time never read ahead.
   */
  withRequests(requests: number): MultiFlatten<In, Out> {
    requirePositive(requests, 'withRequests(requests)');
    return new MultiFlatten(this.upstream, { ...this.mapping, requests }, this.make);
  }

  /**
   * Runs up to `concurrency` at once, 256 by default, and emits results as they come. Work whose results wait for the
   * subscriber keeps its place, so memory is bounded. A failure or a cancel stops them all.
   *
   * Results that wait are dropped at a cancel, so they must not own resources. Open and close a resource inside the work.
   */
  merge(concurrency = DEFAULT_CONCURRENCY): Multi<Out> {
    return this.make.multi(merge(this.upstream, this.mapping, requirePositive(concurrency, 'merge(concurrency)')));
  }

  /** Runs one at a time, in order, and starts each only when there is demand. A failure or a cancel stops it. */
  concatenate(): Multi<Out> {
    return this.make.multi(concatenate(this.upstream, this.mapping));
  }

  /**
   * Runs up to `concurrency` at once, 256 by default, and emits results in the order of the items. `window` bounds the work
   * that has started and is not emitted yet, and so the memory. By default it is `concurrency`, so one slow call holds up the
   * next; raise it if calls differ in length. A failure or a cancel stops them all.
   *
   * Results that wait are dropped at a cancel, so they must not own resources. A Uni's null result is left out: for one
   * result for each input, as p-map gives, use `Uni.zip().unis(list).usingConcurrencyOf(n).asList()`.
   */
  mergeOrdered(concurrency = DEFAULT_CONCURRENCY, window = concurrency): Multi<Out> {
    requirePositive(concurrency, 'mergeOrdered(concurrency)');
    const call = 'mergeOrdered(concurrency, window)';
    if (requirePositive(window, call, 'window') < concurrency) {
      throw new RangeError(advice(window, `no less than concurrency, ${concurrency}`, call, 'window'));
    }
    return this.make.multi(mergeOrdered(this.upstream, this.mapping, concurrency, window));
  }

  /**
   * Runs up to `concurrency` at once, 256 by default, but those of one key one at a time, in order. Up to 256 items wait
   * for their key while others overtake them. An idle key is forgotten. A failure or a cancel stops them all.
   *
   * @example
   * orders.onItem().transformToUni(save).mergeByKey((order) => order.customer, 8)
   */
  mergeByKey(keyOf: (item: In) => unknown, concurrency = DEFAULT_CONCURRENCY): Multi<Out> {
    const call = 'mergeByKey(keyOf, concurrency)';
    requireFunction(keyOf, call);
    return this.make.multi(
      mergeByKey(this.upstream, this.mapping, keyOf, requirePositive(concurrency, call, 'concurrency')),
    );
  }

  /**
   * Reads the source at full speed. Each item cancels the work of the one before, and discards a result of that which
   * still waits for demand. A failure or a cancel stops both.
   */
  switchToLatest(): Multi<Out> {
    return this.make.multi(switchToLatest(this.upstream, this.mapping));
  }

  /**
   * Reads the source at full speed, and drops the items that come while earlier work runs or its result waits for demand.
   * A failure or a cancel stops both.
   */
  ignoreWhileBusy(): Multi<Out> {
    return this.make.multi(ignoreWhileBusy(this.upstream, this.mapping));
  }
}
