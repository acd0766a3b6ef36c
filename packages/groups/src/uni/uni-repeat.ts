import { requireCount, requireFunction, toMillis } from '@mutiny-ts/core/base';
import type { Duration } from '@mutiny-ts/core/base';
import { Deferred, Repeat } from '@mutiny-ts/core/multi';
import type { Repetition } from '@mutiny-ts/core/multi';
import type { UniNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import type { Multi } from '../uni-and-multi.js';

/**
 * How often to run a Uni, as a stream of its items. A round starts only for an item that was requested. A null result
 * is a round with no item. A failure ends the stream, and a cancel reaches the round under way.
 * Reached through `uni.repeat()` or `Multi.createBy().repeating()`.
 */
export class UniRepeat<out T> {
  /** @internal */
  constructor(
    /** Gives the Uni that one subscription repeats. */
    private readonly round: () => UniNode<T | null | undefined>,
    private readonly make: Make,
    private readonly delay = 0,
  ) {}

  /** Waits for `delay` before each round but the first. */
  withDelay(delay: Duration): UniRepeat<T> {
    return new UniRepeat(this.round, this.make, toMillis(delay, 'repeat().withDelay(delay)'));
  }

  /** Repeats until a round fails or the stream is cancelled. */
  indefinitely(): Multi<T> {
    return this.repeat({});
  }

  /** Completes after `times` rounds. */
  atMost(times: number): Multi<T> {
    return this.repeat({ times: requireCount(times, 'repeat().atMost(times)') });
  }

  /** Completes at the first item that `predicate` accepts, without emitting it. If it throws, the stream fails. */
  until(predicate: (item: T) => boolean): Multi<T> {
    return this.repeat({ until: requireFunction(predicate, 'repeat().until(predicate)') });
  }

  /** Completes after emitting the first item that `predicate` rejects. If it throws, the stream fails. */
  whilst(predicate: (item: T) => boolean): Multi<T> {
    return this.repeat({ whilst: requireFunction(predicate, 'repeat().whilst(predicate)') });
  }

  private repeat(end: Partial<Repetition<T>>): Multi<T> {
    return this.make.multi(
      new Deferred(() => {
        const round = this.round();
        return new Repeat({ round: () => round, delay: this.delay, ...end });
      }),
    );
  }
}
