import { onAbort } from '../../base/cancellation/abort-listeners.js';
import { waitFor } from '../node.js';
import type { UniNode } from '../node.js';
import type { UniSink } from '../protocol.js';

/** Ends when `signal` aborts, or at once if it has. Its item means nothing. */
export function whenAborted(signal: AbortSignal): UniNode<void> {
  return waitFor({
    subscribe(sink: UniSink<void>): void {
      if (signal.aborted) return sink.onItem();
      const stopListening = onAbort(signal, () => (stopListening(), sink.onItem()));
      sink.onSubscribe({ cancel: stopListening });
    },
  });
}
