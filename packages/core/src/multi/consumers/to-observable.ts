import { NO_OPTIONS } from '../../base/context/run-options.js';
import { reportRejection, reportUnhandled } from '../../base/errors/report.js';
import { subscribeToMulti } from '../edge.js';
import type { Source, Subscription } from '../protocol.js';
import { observableKey } from '../sources/observable.js';
import type { Subscriber } from '../subscriber.js';

declare global {
  // RxJS and the other Observable libraries declare the same, and their types ask for it.
  interface SymbolConstructor {
    readonly observable: symbol;
  }
}

/** Receives the signals of an Observable. A failure with no `error` method is an unhandled one. */
export interface Observer<T> {
  /** Comes once for each item. */
  next?(item: T): void;
  /** Ends the stream with a failure. */
  error?(failure: unknown): void;
  /** Ends the stream normally. */
  complete?(): void;
}

/** An Observable that other libraries accept, such as RxJS in its `from()`. */
export interface InteropObservable<T> {
  /** Runs the source with unbounded demand. `unsubscribe` cancels it. */
  subscribe(observer?: Observer<T> | ((item: T) => void)): { unsubscribe(): void };
  [Symbol.observable](): InteropObservable<T>;
}

export function toObservable<T>(source: Source<T>): InteropObservable<T> {
  const itself = (): InteropObservable<T> => observable;
  const subscribe: InteropObservable<T>['subscribe'] = (observer = {}) => {
    const subscriber = toSubscriber(typeof observer === 'function' ? { next: observer } : observer);
    const running = subscribeToMulti(source, subscriber, NO_OPTIONS);
    return { unsubscribe: () => running.cancel() };
  };
  // Uses both the symbol and the string key, since a library loaded before the symbol's polyfill looks for the string.
  const observable = {
    subscribe,
    '@@observable': itself,
    [observableKey()]: itself,
  } as unknown as InteropObservable<T>;
  return observable;
}

function toSubscriber<T>(observer: Observer<T> & { readonly closed?: boolean }): Subscriber<T> {
  let subscription: Subscription;
  return {
    onSubscribe: (given) => (subscription = given).request(Infinity),
    onItem(item) {
      reportRejection(observer.next?.(item));
      // While a synchronous source runs, the observer has no `unsubscribe` yet. This is how RxJS says that it has left.
      if (observer.closed) subscription.cancel();
    },
    onFailure: (failure) => (observer.error ? observer.error(failure) : reportUnhandled(failure)),
    onCompletion: () => observer.complete?.(),
  };
}
