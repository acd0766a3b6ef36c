import type { Scope } from '@mutiny-ts/core/base';
import { exactlyOne, first, retryWhen } from '@mutiny-ts/core/multi';
import { retry } from '@mutiny-ts/core/uni';
import type { RetryPolicy, UniNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import { RetryBuilder } from '../retry-builder.js';
import type { StreamLike } from '../types.js';
import type { Multi, Uni } from '../uni-and-multi.js';

/**
 * When to run a failed {@link Uni} again. Reached through `uni.onFailure().retry()`.
 *
 * @example
 * call.onFailure().retry().withBackOff('100ms', '2s').withJitter(0.3).atMost(4)
 */
export class UniRetry<out T, E = unknown> extends RetryBuilder<E, Uni<T>> {
  /** @internal */
  constructor(
    private readonly upstream: UniNode<T>,
    policy: RetryPolicy,
    make: Make,
  ) {
    super(policy, make);
  }

  /**
   * Retries once for each item of the stream that `triggers` makes from the failures. When that stream fails, the Uni
   * fails; when it completes, the Uni gives `null`. Either cancels an attempt under way. It takes no back-off.
   * To limit the number of retries, use `atMost`: `first(n)` on the triggers would cut the last attempt short.
   */
  when(triggers: (failures: Multi<E>, scope: Scope) => StreamLike): Uni<T | null> {
    return this.make.uni(first(retryWhen(exactlyOne(this.upstream), this.policy, this.toTriggers(triggers))));
  }

  /** @internal */
  protected with(policy: RetryPolicy): this {
    return new UniRetry(this.upstream, policy, this.make) as this;
  }

  /** @internal */
  protected build(policy: RetryPolicy): Uni<T> {
    return this.make.uni(retry(this.upstream, policy));
  }
}
