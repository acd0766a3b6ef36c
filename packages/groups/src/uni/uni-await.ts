import { toMillis } from '@mutiny-ts/core/base';
import type { Duration, RunOptions } from '@mutiny-ts/core/base';
import { failed, timeLimit, timeout, toPromise } from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';
import { warnUnfinished } from '../unfinished.js';

/** Runs a Uni for a promise. An abort cancels it, and rejects with the signal's reason. Reached through `uni.await()`. */
export class UniAwait<out T> {
  /** @internal */
  constructor(
    private readonly upstream: UniNode<T>,
    private readonly options: RunOptions,
  ) {}

  /** @internal */
  get then(): undefined {
    return warnUnfinished('uni.await()', 'indefinitely()');
  }

  /** Runs the Uni now, with no time limit. The promise rejects with its failure. */
  indefinitely(): Promise<T> {
    return toPromise(this.upstream, this.options);
  }

  /** Runs the Uni now. After `limit` it is cancelled, and the promise rejects with a `TimeoutException`. */
  atMost(limit: Duration): Promise<T> {
    const millis = toMillis(limit, 'await().atMost(limit)');
    return toPromise(timeout(this.upstream, timeLimit(millis), failed), this.options);
  }
}
