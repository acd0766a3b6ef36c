import { requireCount, requireFunction, toMillis } from '@mutiny-ts/core/base';
import type { Duration, Scope } from '@mutiny-ts/core/base';
import {
  filterItems,
  selectWhen,
  skipFirst,
  skipLast,
  skipRepetitions,
  skipUntil,
  skipWhile,
} from '@mutiny-ts/core/multi';
import type { Source } from '@mutiny-ts/core/multi';
import { sleep } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import type { StreamLike, UniLike } from '../types.js';
import type { Multi } from '../uni-and-multi.js';
import { toMoment } from './until.js';

/**
 * Which items of a {@link Multi} to drop. Each is replaced by a request for another. A failure and a cancel pass.
 * Reached through `multi.skip()`.
 */
export class MultiSkip<out T> {
  /** @internal */
  constructor(
    private readonly upstream: Source<T>,
    private readonly make: Make,
  ) {}

  /** Drops the first `n` items, by default one. */
  first(n?: number): Multi<T>;
  /** Drops items until `predicate` first rejects one. If it throws, the stream fails. */
  first(predicate: (item: T) => boolean): Multi<T>;
  /** Drops the items that come within `duration`, such as `'5s'`. A number is a count. A cancel clears the timer. */
  first(duration: Exclude<Duration, number>): Multi<T>;
  first(limit: Duration | ((item: T) => boolean) = 1): Multi<T> {
    const { upstream, make } = this;
    if (typeof limit === 'function') return make.multi(skipWhile(upstream, limit));
    if (typeof limit === 'number') return make.multi(skipFirst(upstream, requireCount(limit, 'skip().first(n)')));
    return make.multi(skipUntil(upstream, sleep(toMillis(limit, 'skip().first(duration)'), undefined)));
  }

  /** Drops the last `n` items, by default one, and so runs that far behind the source. A failure discards them too. */
  last(n = 1): Multi<T> {
    return this.make.multi(skipLast(this.upstream, requireCount(n, 'skip().last(n)')));
  }

  /** Drops an item that equals the last one passed: as in a `Set`, or as `same` says. If that throws, the stream fails. */
  repetitions(same: (previous: T, item: T) => boolean = (a, b) => a === b || Object.is(a, b)): Multi<T> {
    return this.make.multi(skipRepetitions(this.upstream, requireFunction(same, 'skip().repetitions(same)')));
  }

  /** Drops the items that `predicate` accepts. If it throws, the stream fails. */
  where(predicate: (item: T) => boolean): Multi<T> {
    requireFunction(predicate, 'skip().where(predicate)');
    return this.make.multi(filterItems(this.upstream, (item) => !predicate(item)));
  }

  /** As {@link where}, with an asynchronous predicate, asked for one item at a time. Its failure and a cancel pass. */
  when(predicate: (item: T, scope: Scope) => UniLike<boolean>): Multi<T> {
    const call = 'skip().when(predicate)';
    return this.make.multi(selectWhen(this.upstream, requireFunction(predicate, call), false, call));
  }

  /** Drops items until `other` emits, completes or aborts. If it fails, so does the stream. The end or a cancel cancels it. */
  until(other: StreamLike | AbortSignal): Multi<T> {
    return this.make.multi(skipUntil(this.upstream, toMoment(other, 'skip().until(other)')));
  }
}
