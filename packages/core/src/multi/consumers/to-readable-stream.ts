import { captureAsyncContext } from '../../base/async-context.js';
import type { RunOptions } from '../../base/context/run-options.js';
import type { Source } from '../protocol.js';
import { MultiIterator } from './async-iterator.js';

/** Each read is one request. It has no queue, which a web stream would throw away at a failure. */
export function toReadableStream<T>(source: Source<T>, options: RunOptions): ReadableStream<T> {
  const iterator = new MultiIterator(source, options);
  const asyncContext = captureAsyncContext();
  let cancelled = false;
  return new ReadableStream<T>(
    {
      async pull(controller) {
        const result = await asyncContext.runInAsyncScope(iterator.next, iterator);
        if (cancelled) return;
        if (result.done) controller.close();
        else controller.enqueue(result.value);
      },
      async cancel() {
        cancelled = true;
        await iterator.return();
      },
    },
    { highWaterMark: 0 },
  );
}
