import { toMillis } from '@mutiny-ts/core/base';
import type { Duration } from '@mutiny-ts/core/base';
import type { Source } from '@mutiny-ts/core/multi';
import { timeLimit } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import { MultiOnItemTimeout } from './multi-on-item-timeout.js';

/** How long each item of a Multi may take. Reached through `multi.ifNoItem()`. */
export class MultiIfNoItem<out T> {
  /** @internal */
  constructor(
    private readonly upstream: Source<T>,
    private readonly make: Make,
  ) {}

  /**
   * Sets the time limit. It counts from the subscription, and then from each item, or from the next request if a slow
   * subscriber has none open. The chain goes on with what happens then: `.fail()`.
   */
  after(timeout: Duration): MultiOnItemTimeout<T> {
    return new MultiOnItemTimeout(this.upstream, timeLimit(toMillis(timeout, 'ifNoItem().after(timeout)')), this.make);
  }
}
