import { DEFAULT_BUFFER_LIMIT } from '../../base/queues/overflow.js';
import type { Source } from '../protocol.js';
import { EmitterSource } from './emitter.js';

/** The part of an Observable, RxJS's or another's, that is needed to read it. */
export interface ObservableLike<T> {
  subscribe(observer: { next(item: T): void; error(failure: unknown): void; complete(): void }): {
    unsubscribe(): void;
  };
}

const LIMIT = {
  size: DEFAULT_BUFFER_LIMIT,
  operator: 'An Observable as a source',
  remedy: 'An Observable cannot be slowed down: consume it faster, or choose what to drop with onOverflow()',
};

export function fromObservable<T>(observable: ObservableLike<T>): Source<T> {
  return new EmitterSource<T>((emitter) => {
    const subscription = observable.subscribe({ next: emitter.emit, error: emitter.fail, complete: emitter.complete });
    emitter.onTermination(() => subscription.unsubscribe());
  }, LIMIT);
}
