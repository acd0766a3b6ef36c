import type { Scope } from '@mutiny-ts/core/base';
import { retryStream, retryWhen } from '@mutiny-ts/core/multi';
import type { Source } from '@mutiny-ts/core/multi';
import type { RetryPolicy } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import { RetryBuilder } from '../retry-builder.js';
import type { StreamLike } from '../types.js';
import type { Multi } from '../uni-and-multi.js';

/**
 * When to subscribe to a failed {@link Multi} again. Each attempt starts from the beginning, with the demand that is
 * still unmet. Reached through `multi.onFailure().retry()`.
 *
 * @example
 * feed.onFailure().retry().withBackOff('1s', '30s').resetOnItem().atMost(5)
 */
export class MultiRetry<out T, E = unknown> extends RetryBuilder<E, Multi<T>> {
  /** @internal */
  constructor(
    private readonly upstream: Source<T>,
    policy: RetryPolicy,
    make: Make,
  ) {
    super(policy, make);
  }

  /** Starts the count and the back-off afresh after each item, so that only failures in a row add up. */
  resetOnItem(): this {
    return this.with(this.policy.with({ resetOnItem: true }));
  }

  /**
   * Retries once for each item of the stream that `triggers` makes from the failures. When that stream fails or
   * completes, so does the Multi, which cancels an attempt under way. It takes no back-off.
   * To limit the number of retries, use `atMost`: `first(n)` on the triggers would cut the last attempt short.
   */
  when(triggers: (failures: Multi<E>, scope: Scope) => StreamLike): Multi<T> {
    return this.make.multi(retryWhen(this.upstream, this.policy, this.toTriggers(triggers)));
  }

  /** @internal */
  protected with(policy: RetryPolicy): this {
    return new MultiRetry(this.upstream, policy, this.make) as this;
  }

  /** @internal */
  protected build(policy: RetryPolicy): Multi<T> {
    return this.make.multi(retryStream(this.upstream, policy));
  }
}
