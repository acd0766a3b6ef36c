import { hasMethod } from '../arguments/checks.js';

interface WebStream<T> {
  getReader(): { read(): Promise<IteratorResult<T>>; cancel(): Promise<void> };
}

interface NodeStream<T> extends AsyncIterable<T> {
  on(event: 'error', listener: () => void): unknown;
  destroy(): unknown;
}

const DONE = { done: true, value: undefined } as const;

/**
 * Starts to read an async iterable. `once` tells that there can be no second pass. A stream's own iterator puts
 * `return()` in line behind a pending read, which may never end; so streams are closed directly.
 */
export function openAsyncIterator<T>(iterable: AsyncIterable<T>): { iterator: AsyncIterator<T>; once: boolean } {
  if (hasMethod(iterable, 'getReader')) {
    const reader = (iterable as unknown as WebStream<T>).getReader();
    return { once: true, iterator: { next: () => reader.read(), return: () => reader.cancel().then(() => DONE) } };
  }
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
