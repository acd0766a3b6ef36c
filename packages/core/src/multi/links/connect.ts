import { InputCancelled } from '../../base/errors/input-cancelled.js';
import { runTrampoline } from '../../base/trampoline.js';
import { NO_SUBSCRIPTION } from '../protocol.js';
import type { Sink, Source } from '../protocol.js';

/** An item passes through every link on one call stack. Node's has room for about 7,500 frames of theirs. */
const MOST_FRAMES = 5_400;

class ChainTooLong extends RangeError {}

/** Whether a failure is about the chain itself, so that its own operators must neither retry it nor recover from it. */
export function isUnrecoverable(failure: unknown): boolean {
  return failure instanceof ChainTooLong || failure instanceof InputCancelled;
}

/** Subscribes `sink` to `source`. Every link subscribes through here, so that no chain can overflow the stack. */
export function connect<T>(source: Source<T>, sink: Sink<T>): void {
  if (!runTrampoline.enter()) return runTrampoline.postpone(connect<T>, undefined, source, sink);
  try {
    if (sink.depth <= MOST_FRAMES) source.subscribe(sink);
    else refuse(sink);
  } finally {
    runTrampoline.leave();
  }
}

function refuse(sink: Sink<never>): void {
  let cancelled = false;
  sink.onSubscribe({ ...NO_SUBSCRIPTION, cancel: () => void (cancelled = true) });
  if (cancelled) return;
  sink.onFailure(
    new ChainTooLong(
      'This Multi is too long for the call stack, which has room for about 1,000 operators. ' +
        'Pass many streams to one concat or merge, and use repeat() in place of recursion',
    ),
  );
}
