import { cleanUp } from '../../base/errors/report.js';
import { hasMethod } from '../../base/values/shapes.js';

interface WebStream<T> {
  getReader(): { read(): Promise<IteratorResult<T>>; cancel(): Promise<void>; releaseLock?(): void };
}

interface NodeStream<T> extends AsyncIterable<T> {
  on(event: 'error', listener: () => void): unknown;
  destroy(): unknown;
}

const DONE = { done: true, value: undefined } as const;

/**
 * Starts to read an async iterable. `once` says that it cannot be read a second time. Streams are closed directly,
 * since their own iterator's `return()` waits for a pending read, which may never end.
 */
export function openAsyncIterator<T>(iterable: AsyncIterable<T>): { iterator: AsyncIterator<T>; once: boolean } {
  if (hasMethod(iterable, 'getReader'))
    return { once: true, iterator: readWebStream(iterable as unknown as WebStream<T>) };
  const iterator = iterable[Symbol.asyncIterator]();
  if (!hasMethod(iterable, 'pipe') || !hasMethod(iterable, 'destroy')) {
    return { iterator, once: iterator === (iterable as unknown) };
  }
  const stream = iterable as NodeStream<T>;
  // The iterator listens only from its first `next()`, which then reports an earlier error. Until then, keep it quiet.
  stream.on('error', () => {});
  const close = async (): Promise<IteratorResult<T>> => (stream.destroy(), DONE);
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
    if (result.done) release();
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
      if (locked) void cleanUp(() => reader.cancel());
      release();
      return DONE;
    },
  };
}
