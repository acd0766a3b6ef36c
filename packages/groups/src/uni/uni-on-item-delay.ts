import { requireFunction, requireScheduler, toMillis } from '@mutiny-ts/core/base';
import type { Duration, Scheduler, Scope } from '@mutiny-ts/core/base';
import { callOnItem, delayItem } from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import type { UniLike } from '../types.js';
import type { Uni } from '../uni-and-multi.js';

/** How long to hold back the item of a {@link Uni}. Reached through `uni.onItem().delayIt()`. */
export class UniOnItemDelay<out T> {
  /** @internal */
  constructor(
    private readonly upstream: UniNode<T>,
    private readonly scheduler: Scheduler | undefined,
    private readonly make: Make,
  ) {}

  /** Waits on `scheduler` in place of the default one. */
  onExecutor(scheduler: Scheduler): UniOnItemDelay<T> {
    return new UniOnItemDelay(this.upstream, requireScheduler(scheduler, 'delayIt().onExecutor(scheduler)'), this.make);
  }

  /** Passes the item on after `duration`. A failure is not delayed. A cancel clears the timer. */
  by(duration: Duration): Uni<T> {
    return this.make.uni(delayItem(this.upstream, toMillis(duration, 'delayIt().by(duration)'), this.scheduler));
  }

  /** Passes the item on once the Uni or promise of `gate` has ended. Its failure fails the Uni; a cancel reaches it. */
  until(gate: (item: T, scope: Scope) => UniLike): Uni<T> {
    const call = 'delayIt().until(gate)';
    return this.make.uni(callOnItem(this.upstream, requireFunction(gate, call), call));
  }
}
