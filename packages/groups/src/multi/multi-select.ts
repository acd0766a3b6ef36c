import { requireCount, requireFunction } from '@mutiny-ts/core/arguments/checks.js';
import { filterItems } from '@mutiny-ts/core/multi/operators/steps.js';
import { TakeUntil } from '@mutiny-ts/core/multi/operators/take-until.js';
import { TakeWhile } from '@mutiny-ts/core/multi/operators/take-while.js';
import { Take } from '@mutiny-ts/core/multi/operators/take.js';
import type { Source } from '@mutiny-ts/core/protocol/multi.js';
import { toMillis } from '@mutiny-ts/core/time/duration.js';
import type { Duration } from '@mutiny-ts/core/time/duration.js';
import { sleep } from '@mutiny-ts/core/uni/sources/sleep.js';
import type { Make } from '../make.js';
import type { Multi } from '../uni-and-multi.js';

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
    if (typeof limit === 'function') return make.multi(new TakeWhile(upstream, limit));
    if (typeof limit === 'number') return make.multi(new Take(upstream, requireCount(limit, 'select().first(n)')));
    return make.multi(new TakeUntil(upstream, sleep(toMillis(limit, 'select().first(duration)'), undefined)));
  }

  /** Keeps the items that the type guard accepts, and narrows them. If it throws, the stream fails. */
  where<S extends T>(guard: (item: T) => item is S, limit?: number): Multi<S>;
  /** Keeps the items that `predicate` accepts, and cancels the source after `limit` of them. A throw fails the stream. */
  where(predicate: (item: T) => boolean, limit?: number): Multi<T>;
  where(predicate: (item: T) => boolean, limit?: number): Multi<T> {
    const call = 'select().where(predicate, limit)';
    const kept = filterItems(this.upstream, requireFunction(predicate, call));
    return this.make.multi(limit === undefined ? kept : new Take(kept, requireCount(limit, call, 'limit')));
  }
}
