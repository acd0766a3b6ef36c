import { IllegalStateException } from '../../base/errors/illegal-state-exception.js';
import { ownFailure } from '../../base/errors/own-failures.js';
import { cleanUp } from '../../base/errors/report.js';
import { hasMethod } from '../../base/values/shapes.js';
import { destroyReadable } from './destroy-readable.js';

interface WebStream<T> {
  getReader(): { read(): Promise<IteratorResult<T>>; cancel(): Promise<void>; releaseLock?(): void };
}

interface NodeStream<T> extends AsyncIterable<T> {
  on(event: 'error' | 'end', listener: () => void): unknown;
  destroy(): unknown;
}

const DONE = { done: true, value: undefined } as const;

/** Streams that were read to their end, or cancelled. A retry that came by one again would end as if all had gone well. */
const spent = new WeakSet<object>();

/**
 * Starts to read an async iterable. `once` says that it cannot be read a second time. Streams are closed directly,
 * since their own iterator's `return()` waits for a pending read, which may never end.
 */
export function openAsyncIterator<T>(iterable: AsyncIterable<T>): { iterator: AsyncIterator<T>; once: boolean } {
  if (spent.has(iterable)) {
    throw ownFailure(
      new IllegalStateException(
        'This stream can be read only once, and has been subscribed to before. Open a new one for each subscription',
      ),
    );
  }
  if (hasMethod(iterable, 'getReader'))
    return { once: true, iterator: readWebStream(iterable as unknown as WebStream<T>) };
  const iterator = iterable[Symbol.asyncIterator]();
  if (!hasMethod(iterable, 'pipe') || !hasMethod(iterable, 'destroy')) {
    return { iterator, once: iterator === (iterable as unknown) };
  }
  const stream = iterable as NodeStream<T>;
  // The iterator listens only from its first `next()`, which then reports an earlier error. Until then, keep it quiet.
  stream.on('error', () => {});
  stream.on('end', () => spent.add(stream));
  const close = async (): Promise<IteratorResult<T>> => {
    spent.add(stream);
    destroyReadable(stream);
    return DONE;
  };
  return { once: true, iterator: { next: () => iterator.next(), return: close } };
}

/** Any end releases the lock, as the stream's own iterator does. */
function readWebStream<T>(stream: WebStream<T>): AsyncIterator<T> {
  const reader = stream.getReader();
  let locked = true;
  const release = (): void => {
    if (locked) reader.releaseLock?.();
    locked = false;
  };
  const onResult = (result: IteratorResult<T>): IteratorResult<T> => {
    if (!result.done) return result;
    spent.add(stream);
    release();
    return result;
  };
  const onError = (failure: unknown): never => {
    release();
    throw failure;
  };
  return {
    next: () => reader.read().then(onResult, onError),
    async return() {
      // Nothing waits for the cancel: that of one branch of a `tee()` settles only once the other is cancelled too.
      if (locked) {
        void cleanUp(() => reader.cancel());
        spent.add(stream);
      }
      release();
      return DONE;
    },
  };
}
