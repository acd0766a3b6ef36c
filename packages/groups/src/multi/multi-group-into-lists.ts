import { DEFAULT_BUFFER_LIMIT, requireBoolean, requirePositive, toPeriod } from '@mutiny-ts/core/base';
import type { Duration } from '@mutiny-ts/core/base';
import { IntoListsBySize, IntoListsByTime } from '@mutiny-ts/core/multi';
import type { Source } from '@mutiny-ts/core/multi';
import type { Make } from '../make.js';
import type { Multi } from '../uni-and-multi.js';

/**
 * Bundles the items of a {@link Multi} into arrays. Completion emits what is left; a failure or a cancel discards the
 * array that is being filled. A slow subscriber slows the source down. Reached through `multi.group().intoLists()`.
 */
export class MultiGroupIntoLists<out T> {
  /** @internal */
  constructor(
    private readonly upstream: Source<T>,
    private readonly make: Make,
  ) {}

  /**
   * Emits arrays of `size` items. A new one begins every `step` items, by default `size`, so they can overlap or skip.
   * A number is never a time: `of(100, 10)` emits most items ten times. To wait at most 10 ms, write `of(100, '10ms')`.
   *
   * A failure drops the half-filled array. To keep it, put `onFailure().recoverWithCompletion()` before `group()`, and
   * report the failure yourself. A cancel drops it too, so items must not own resources.
   */
  of(size: number, step?: number): Multi<T[]>;
  /**
   * Emits an array when it has `size` items, or `maxWait`, such as `'50ms'`, after its first. A number is a step.
   *
   * A failure drops the half-filled array. To keep it, put `onFailure().recoverWithCompletion()` before `group()`, and
   * report the failure yourself. A cancel drops it too, so items must not own resources.
   */
  of(size: number, maxWait: Exclude<Duration, number>): Multi<T[]>;
  of(size: number, second: Duration = size): Multi<T[]> {
    const call = `intoLists().of(size, ${typeof second === 'number' ? 'step' : 'maxWait'})`;
    requirePositive(size, call);
    return this.make.multi(
      typeof second === 'number'
        ? new IntoListsBySize(this.upstream, size, requirePositive(second, call, 'step'))
        : new IntoListsByTime(this.upstream, size, toPeriod(second, call, 'maxWait'), false),
    );
  }

  /**
   * Emits an array `period` after its first item, or sooner if it reaches 1,048,576 items. With `emitEmpty`, it emits
   * one every `period`, and an empty one if it is requested and no item came.
   */
  every(period: Duration, emitEmpty = false): Multi<T[]> {
    const call = 'intoLists().every(period, emitEmpty)';
    requireBoolean(emitEmpty, call, 'emitEmpty');
    return this.make.multi(new IntoListsByTime(this.upstream, DEFAULT_BUFFER_LIMIT, toPeriod(period, call), emitEmpty));
  }
}
