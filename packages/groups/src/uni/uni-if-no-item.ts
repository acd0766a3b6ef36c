import { toMillis } from '@mutiny-ts/core/base';
import type { Duration } from '@mutiny-ts/core/base';
import { timeLimit } from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import { UniOnTimeout } from './uni-on-timeout.js';

/** How long a Uni may take. Reached through `uni.ifNoItem()`. */
export class UniIfNoItem<out T> {
  /** @internal */
  constructor(
    private readonly upstream: UniNode<T>,
    private readonly make: Make,
  ) {}

  /** Sets the time limit, counted from each subscription. The chain goes on with what happens then: `.fail()`. */
  after(timeout: Duration): UniOnTimeout<T> {
    return new UniOnTimeout(this.upstream, timeLimit(toMillis(timeout, 'ifNoItem().after(timeout)')), this.make);
  }
}
