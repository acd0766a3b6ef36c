import {
  mergeRunOptions,
  optionalFunction,
  requireFunction,
  unhandledUnlessAborted,
  warnOnce,
} from '@mutiny-ts/core/base';
import type { RunHandle, RunOptions } from '@mutiny-ts/core/base';
import { MultiIterator, subscribeToMulti } from '@mutiny-ts/core/multi';
import type { ReactiveStreamsSubscriber, Source, Subscriber, Subscription } from '@mutiny-ts/core/multi';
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
   * Runs the Multi, and requests nothing: `onSubscription` gets the subscription, to request and cancel with. It takes all
   * four functions. One that throws cancels the Multi, and what was thrown goes to the unhandled-failure handler.
   */
  with(
    onSubscription: (subscription: Subscription) => void,
    onItem: (item: T) => void,
    onFailure: (failure: unknown) => void,
    onCompletion: () => void,
  ): RunHandle;
  /**
   * Runs the Multi with unbounded demand; for back-pressure, use `forEach` or `for await`. A callback that throws
   * cancels it. What was thrown, and a failure with no `onFailure`, go to the unhandled-failure handler.
   */
  with(onItem: (item: T) => void, onFailure?: (failure: unknown) => void, onCompletion?: () => void): RunHandle;
  with(...callbacks: unknown[]): RunHandle {
    if (callbacks.length > 3 && typeof callbacks[3] !== 'function') warnOnce(NO_FOURTH);
    // Three functions are always (onItem, onFailure, onCompletion), so only a fourth tells the overloads apart.
    const subscriber =
      typeof callbacks[3] === 'function'
        ? onDemand(...(callbacks as Parameters<typeof onDemand<T>>))
        : unbounded(this.options, ...(callbacks as [(item: T) => void]));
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

const NO_FOURTH =
  'subscribe().with() was given a fourth argument that is no function, so it reads the first three as onItem, onFailure and ' +
  'onCompletion. For the form with onSubscription, pass four functions';

function unbounded<T>(
  options: RunOptions,
  onItem: (item: T) => void,
  onFailure?: (failure: unknown) => void,
  onCompletion?: () => void,
): Subscriber<T> {
  const call = 'subscribe().with(onItem, onFailure, onCompletion)';
  return {
    onSubscribe: (subscription) => subscription.request(Infinity),
    onItem: requireFunction(onItem, call),
    onFailure: optionalFunction(onFailure, call, 'onFailure') ?? unhandledUnlessAborted(options),
    onCompletion: optionalFunction(onCompletion, call, 'onCompletion') ?? (() => {}),
  };
}

function onDemand<T>(
  onSubscription: (subscription: Subscription) => void,
  onItem: (item: T) => void,
  onFailure: (failure: unknown) => void,
  onCompletion: () => void,
): Subscriber<T> {
  const call = 'subscribe().with(onSubscription, onItem, onFailure, onCompletion)';
  return {
    onSubscribe: requireFunction(onSubscription, call),
    onItem: requireFunction(onItem, call, 'onItem'),
    onFailure: requireFunction(onFailure, call, 'onFailure'),
    onCompletion,
  };
}
