import { requirePositive, toPeriod } from '@mutiny-ts/core/base';
import type { Duration } from '@mutiny-ts/core/base';
import { mapItems, intoMultisBySize, intoMultisByTime } from '@mutiny-ts/core/multi';
import type { Source } from '@mutiny-ts/core/multi';
import type { Make } from '../make.js';
import type { Multi } from '../uni-and-multi.js';

/**
 * Bundles the items of a {@link Multi} into windows: inner streams that each take one subscriber. Items wait in their
 * window, also in one that is never subscribed to, up to 1,048,576 in all. A failure reaches every open window. The source
 * is cancelled once the outer stream and the subscribed windows are; any other open window then fails with an
 * `IllegalStateException`, after its items. Reached through `multi.group().intoMultis()`.
 */
export class MultiGroupIntoMultis<out T> {
  /** @internal */
  constructor(
    private readonly upstream: Source<T>,
    private readonly make: Make,
  ) {}

  /** Emits windows of `size` items. A new one opens every `step` items, by default `size`, so they can overlap or skip. */
  of(size: number, step = size): Multi<Multi<T>> {
    const call = 'intoMultis().of(size, step)';
    return this.wrap(intoMultisBySize(this.upstream, requirePositive(size, call), requirePositive(step, call, 'step')));
  }

  /** Emits a window for each `period`. A period with no item has an empty one, if one is requested by then. */
  every(period: Duration): Multi<Multi<T>> {
    return this.wrap(intoMultisByTime(this.upstream, toPeriod(period, 'intoMultis().every(period)')));
  }

  private wrap<R>(windows: Source<Source<R>>): Multi<Multi<R>> {
    return this.make.multi(mapItems(windows, (window) => this.make.multi(window)));
  }
}
