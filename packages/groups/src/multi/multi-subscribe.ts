import { mergeRunOptions, optionalFunction, requireFunction, unhandledUnlessAborted } from '@mutiny-ts/core/base';
import type { RunHandle, RunOptions } from '@mutiny-ts/core/base';
import { MultiIterator, subscribeToMulti } from '@mutiny-ts/core/multi';
import type { ReactiveStreamsSubscriber, Source, Subscriber } from '@mutiny-ts/core/multi';
import { warnUnfinished } from '../unfinished.js';

/** Ways to run a Multi. Each call is a new subscription. Reached through `multi.subscribe()`. */
export class MultiSubscribe<out T> {
  /** @internal */
  constructor(
    private readonly upstream: Source<T>,
    private readonly options: RunOptions,
  ) {}

  /** @internal */
  get then(): undefined {
    return warnUnfinished('subscribe()', 'with(onItem)');
  }

  /** Sets the signal and the context. An abort cancels the source, and its reason is the failure. */
  using(options: RunOptions): MultiSubscribe<T> {
    return new MultiSubscribe(this.upstream, mergeRunOptions(this.options, options, 'subscribe().using(options)'));
  }

  /**
   * Runs the Multi with unbounded demand; for back-pressure, use `forEach` or `for await`. A callback that throws
   * cancels it. What was thrown, and a failure with no `onFailure`, go to the unhandled-failure handler.
   */
  with(onItem: (item: T) => void, onFailure?: (failure: unknown) => void, onCompletion?: () => void): RunHandle {
    const call = 'subscribe().with(onItem, onFailure, onCompletion)';
    const subscriber: Subscriber<T> = {
      onSubscribe: (subscription) => subscription.request(Infinity),
      onItem: requireFunction(onItem, call),
      onFailure: optionalFunction(onFailure, call, 'onFailure') ?? unhandledUnlessAborted(this.options),
      onCompletion: optionalFunction(onCompletion, call, 'onCompletion') ?? (() => {}),
    };
    return subscribeToMulti(this.upstream, subscriber, this.options);
  }

  /** Runs the Multi for `subscriber`, and returns it. It gets only what it requests, then the end, and may cancel. */
  withSubscriber<S extends Subscriber<T> | ReactiveStreamsSubscriber<T>>(subscriber: S): S {
    subscribeToMulti(this.upstream, subscriber, this.options, 'withSubscriber(subscriber)');
    return subscriber;
  }

  /** For `for await` with a signal or a context. Each loop subscribes anew; a failure is thrown, and leaving cancels. */
  asAsyncIterable(): AsyncIterable<T> {
    return { [Symbol.asyncIterator]: () => new MultiIterator(this.upstream, this.options) };
  }
}
