import { mergeRunOptions, optionalFunction, requireFunction, unhandledUnlessAborted } from '@mutiny-ts/core/base';
import type { RunHandle, RunOptions } from '@mutiny-ts/core/base';
import { subscribeToUni, toPromise } from '@mutiny-ts/core/uni';
import type { UniNode, UniSubscriber } from '@mutiny-ts/core/uni';
import { warnUnfinished } from '../unfinished.js';

/** Ways to run a Uni. Each call is a new subscription. Reached through `uni.subscribe()`. */
export class UniSubscribe<out T> {
  /** @internal */
  constructor(
    private readonly upstream: UniNode<T>,
    private readonly options: RunOptions,
  ) {}

  /** @internal */
  get then(): undefined {
    return warnUnfinished('subscribe()', 'with(onItem)');
  }

  /** Sets the signal and the context. An abort cancels the source, and its reason is the failure. */
  using(options: RunOptions): UniSubscribe<T> {
    return new UniSubscribe(this.upstream, mergeRunOptions(this.options, options, 'subscribe().using(options)'));
  }

  /**
   * Runs the Uni, and calls one of the callbacks, unless it is cancelled first. What they throw, and a failure with no
   * `onFailure`, go to the unhandled-failure handler.
   */
  with(onItem: (item: T) => void, onFailure?: (failure: unknown) => void): RunHandle {
    const call = 'subscribe().with(onItem, onFailure)';
    const subscriber = {
      onItem: requireFunction(onItem, call),
      onFailure: optionalFunction(onFailure, call, 'onFailure') ?? unhandledUnlessAborted(this.options),
    };
    return subscribeToUni(this.upstream, subscriber, this.options);
  }

  /** Runs the Uni for `subscriber`, and returns it. It gets the item or the failure, and in `onSubscribe` the way to cancel. */
  withSubscriber<S extends UniSubscriber<T>>(subscriber: S): S {
    subscribeToUni(this.upstream, subscriber, this.options);
    return subscriber;
  }

  /** Runs the Uni. The promise rejects with its failure, or with the signal's reason after an abort. */
  asPromise(): Promise<T> {
    return toPromise(this.upstream, this.options);
  }
}
