import { DEFAULT_BUFFER_LIMIT } from '../../base/queues/overflow.js';
import { hasMethod, hasTag } from '../../base/values/shapes.js';
import type { Source } from '../protocol.js';
import { EmitterSource } from './emitter.js';

/** The part of an Observable, RxJS's or another's, that is needed to read it. */
export interface ObservableLike<T> {
  subscribe(observer: { next(item: T): void; error(failure: unknown): void; complete(): void }): {
    unsubscribe(): void;
  };
}

/**
 * An Observable that is known for one by its shape: it has one of the two interop keys, or it is the browser's own, which
 * unsubscribes by a signal.
 */
export type ObservableSource<T> =
  | { [Symbol.observable](): ObservableLike<T> }
  | { '@@observable'(): ObservableLike<T> }
  | {
      subscribe(
        observer: { next(item: T): void; error(failure: unknown): void; complete(): void },
        options: { signal: AbortSignal },
      ): void;
      takeUntil: unknown;
      inspect: unknown;
    };

/** Any of them, as it is called. */
interface Subscribable {
  subscribe(observer: object, options?: { signal: AbortSignal }): { unsubscribe?(): void } | undefined;
}

const LIMIT = {
  size: DEFAULT_BUFFER_LIMIT,
  operator: 'An Observable as a source',
  remedy: 'An Observable cannot be slowed down: consume it faster, or choose what to drop with onOverflow()',
};

/** The key under which Observables of different libraries know each other. A polyfill may define the symbol late. */
export function observableKey(): symbol | string {
  return (Symbol as { observable?: symbol }).observable ?? '@@observable';
}

/** A library that was loaded before the symbol's polyfill has the string for its key. */
function interopKeyOf(value: object): symbol | string | undefined {
  const key = observableKey();
  if (hasMethod(value, key)) return key;
  return hasMethod(value, '@@observable') ? '@@observable' : undefined;
}

/** Tells an Observable from a publisher, which has a `subscribe` too. A polyfill of the browser's may lack its tag. */
export function isObservable(value: object): boolean {
  if (interopKeyOf(value) !== undefined) return true;
  if (!hasMethod(value, 'subscribe')) return false;
  return hasTag(value, 'Observable') || (hasMethod(value, 'takeUntil') && hasMethod(value, 'inspect'));
}

/** The interop key comes first: the `subscribe` of what has one, such as a Redux store, may be of another kind. */
export function fromObservable<T>(value: object): Source<T> {
  const key = interopKeyOf(value);
  const observable =
    key === undefined ? (value as Subscribable) : (value as Record<PropertyKey, () => Subscribable>)[key]();
  return new EmitterSource<T>((emitter, scope) => {
    const observer = { next: emitter.emit, error: emitter.fail, complete: emitter.complete };
    const subscription =
      key === undefined ? observable.subscribe(observer, { signal: scope.signal }) : observable.subscribe(observer);
    emitter.onTermination(() => subscription?.unsubscribe?.());
  }, LIMIT);
}
