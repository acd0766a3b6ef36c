import {
  DEFAULT_BUFFER_LIMIT,
  requireCount,
  requireFunction,
  requirePositive,
  toMillis,
  toPeriod,
} from '@mutiny-ts/core/base';
import type { Duration, Scope } from '@mutiny-ts/core/base';
import {
  debounce,
  distinct,
  filterItems,
  selectWhen,
  sample,
  SelectFirst,
  SelectLast,
  SelectUntil,
  SelectWhile,
  throttle,
} from '@mutiny-ts/core/multi';
import type { Source } from '@mutiny-ts/core/multi';
import { sleep } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import type { StreamLike, UniLike } from '../types.js';
import type { Multi } from '../uni-and-multi.js';
import { toMoment } from './until.js';

/** Which items of a {@link Multi} to keep. A failure and a cancel pass. Reached through `multi.select()`. */
export class MultiSelect<out T> {
  /** @internal */
  constructor(
    private readonly upstream: Source<T>,
    private readonly make: Make,
  ) {}

  /** Keeps the first `n` items, by default one, and then cancels the source. It never requests more than that. */
  first(n?: number): Multi<T>;
  /** Keeps items while `predicate` accepts them, and then cancels the source. If it throws, the stream fails. */
  first(predicate: (item: T) => boolean): Multi<T>;
  /** Keeps the items that come within `duration`, such as `'5s'`, and then cancels the source. A number is a count. */
  first(duration: Exclude<Duration, number>): Multi<T>;
  first(limit: Duration | ((item: T) => boolean) = 1): Multi<T> {
    const { upstream, make } = this;
    if (typeof limit === 'function') return make.multi(new SelectWhile(upstream, limit));
    if (typeof limit === 'number')
      return make.multi(new SelectFirst(upstream, requireCount(limit, 'select().first(n)')));
    return make.multi(new SelectUntil(upstream, sleep(toMillis(limit, 'select().first(duration)'), undefined)));
  }

  /** Keeps the items that the type guard accepts, and narrows them. If it throws, the stream fails. */
  where<S extends T>(guard: (item: T) => item is S, limit?: number): Multi<S>;
  /** Keeps the items that `predicate` accepts, and cancels the source after `limit` of them. A throw fails the stream. */
  where(predicate: (item: T) => boolean, limit?: number): Multi<T>;
  where(predicate: (item: T) => boolean, limit?: number): Multi<T> {
    const call = 'select().where(predicate, limit)';
    const kept = filterItems(this.upstream, requireFunction(predicate, call));
    return this.make.multi(limit === undefined ? kept : new SelectFirst(kept, requireCount(limit, call, 'limit')));
  }

  /** Reads the source at full speed, and emits its last `n` items, by default one, when it completes. A failure discards them. */
  last(n = 1): Multi<T> {
    return this.make.multi(new SelectLast(this.upstream, requireCount(n, 'select().last(n)')));
  }

  /** As {@link where}, with an asynchronous predicate, asked for one item at a time. Its failure and a cancel pass. */
  when(predicate: (item: T, scope: Scope) => UniLike<boolean>): Multi<T> {
    const call = 'select().when(predicate)';
    return this.make.multi(selectWhen(this.upstream, requireFunction(predicate, call), true, call));
  }

  /**
   * Keeps the first item of each key, compared as in a `Set`. By default the item is its key. It remembers up to `limit`
   * keys, 1,048,576 by default, and then fails with a `BackPressureFailure`. If `keyOf` throws, the stream fails.
   */
  distinct(keyOf: (item: T) => unknown = (item) => item, limit = DEFAULT_BUFFER_LIMIT): Multi<T> {
    const call = 'select().distinct(keyOf, limit)';
    return this.make.multi(
      distinct(this.upstream, requireFunction(keyOf, call), requirePositive(limit, call, 'limit')),
    );
  }

  /** Keeps items until `other` emits, completes or aborts, and then cancels both and completes. If it fails, so does the stream. */
  until(other: StreamLike | AbortSignal): Multi<T> {
    return this.make.multi(new SelectUntil(this.upstream, toMoment(other, 'select().until(other)')));
  }

  /**
   * Keeps the last item of each burst: one that nothing follows for `quiet`. Completion lets a waiting item out, and a
   * failure or a cancel discards it. The source is read at full speed; kept items wait for demand.
   */
  debounced(quiet: Duration): Multi<T> {
    return this.make.multi(debounce(this.upstream, toMillis(quiet, 'select().debounced(quiet)')));
  }

  /** Keeps an item, and then drops all for `period`. The source is read at full speed; kept items wait for demand. */
  throttled(period: Duration): Multi<T> {
    return this.make.multi(throttle(this.upstream, toMillis(period, 'select().throttled(period)')));
  }

  /**
   * Keeps the latest item of each `period` that had one. Completion ends the last period early, and a failure or a cancel
   * discards its item. The source is read at full speed; kept items wait for demand.
   */
  sampled(period: Duration): Multi<T> {
    return this.make.multi(sample(this.upstream, toPeriod(period, 'select().sampled(period)')));
  }
}
