import { requireFunction, requireObserver, requirePositive } from '@mutiny-ts/core/base';
import type { Scope } from '@mutiny-ts/core/base';
import { OnOverflow } from '@mutiny-ts/core/multi';
import type { OverflowPolicy, Source } from '@mutiny-ts/core/multi';
import { andThen, defer, supplied, VOID } from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import type { UniLike } from '../types.js';
import type { Multi } from '../uni-and-multi.js';

/**
 * What to do with items that come faster than they are requested. The source is read at full speed. Its end, a failure
 * too, comes after the items that were kept, and a cancel passes. Reached through `multi.onOverflow()`.
 */
export class MultiOverflow<out T> {
  /** @internal */
  constructor(
    private readonly upstream: Source<T>,
    private readonly make: Make,
    private readonly onLost: OverflowPolicy<T>['onLost'] = () => VOID,
  ) {}

  /** Shows `callback` each item that is lost. If it throws, the stream fails. The chain goes on with a strategy. */
  invoke(callback: (item: T) => void): MultiOverflow<T> {
    const observer = requireObserver(callback, 'onOverflow().invoke(callback)');
    return this.adding((item) => supplied(() => observer(item)));
  }

  /**
   * Starts `action` for each item that is lost, up to 1,048,576 at once. Its failure fails the stream, and a cancel reaches
   * it. The source's end does not wait for it, so a failure after that goes to the dropped-failure handler.
   */
  call(action: (item: T, scope: Scope) => UniLike): MultiOverflow<T> {
    const call = 'onOverflow().call(action)';
    requireFunction(action, call);
    return this.adding((item) => defer((scope) => action(item, scope), call));
  }

  /**
   * Keeps up to `size` items, by default 128. One more cancels the source, and fails with a `BackPressureFailure`.
   * A cancel drops the items that wait, so they must not own resources such as open connections.
   */
  buffer(size = 128): Multi<T> {
    return this.keeping(requirePositive(size, 'onOverflow().buffer(size)'), 'fail');
  }

  /** Keeps every item, for as long as there is memory. */
  bufferUnconditionally(): Multi<T> {
    return this.keeping(Infinity, 'fail');
  }

  /** Drops each item that was not requested. */
  drop(): Multi<T> {
    return this.keeping(0, 'drop-newest');
  }

  /** Keeps only the latest item that was not requested. */
  dropPreviousItems(): Multi<T> {
    return this.keeping(1, 'drop-oldest');
  }

  private adding(next: (item: T) => UniNode<unknown>): MultiOverflow<T> {
    return new MultiOverflow(this.upstream, this.make, (item) => andThen(this.onLost(item), () => next(item)));
  }

  private keeping(size: number, excess: OverflowPolicy<unknown>['excess']): Multi<T> {
    return this.make.multi(new OnOverflow(this.upstream, { size, excess, onLost: this.onLost }));
  }
}
