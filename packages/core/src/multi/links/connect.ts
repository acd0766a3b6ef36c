import { InputCancelled } from '../../base/errors/input-cancelled.js';
import { ownFailure } from '../../base/errors/own-failures.js';
import { MOST_FRAMES, runTrampoline } from '../../base/trampoline.js';
import { NO_SUBSCRIPTION } from '../protocol.js';
import type { Sink, Source } from '../protocol.js';

/** The stack frames that one link takes to subscribe, and to pass `onSubscribe` back. */
const FRAMES = 5;

class ChainTooLong extends RangeError {}

/** Whether a failure is about the chain itself, so that its own operators must neither retry it nor recover from it. */
export function isUnrecoverable(failure: unknown): boolean {
  return failure instanceof ChainTooLong || failure instanceof InputCancelled;
}

/** Subscribes `sink` to `source`. Every link subscribes through here, so that no chain can overflow the stack. */
export function connect<T>(source: Source<T>, sink: Sink<T>, reserve = 0): void {
  if (!runTrampoline.enter(FRAMES, sink.depth + reserve))
    return runTrampoline.postpone(connect<T>, undefined, source, sink, reserve);
  try {
    // An item passes through every link on one call stack.
    if (sink.depth <= MOST_FRAMES) source.subscribe(sink);
    else refuse(sink);
  } finally {
    runTrampoline.leave(FRAMES);
  }
}

/** Enough for a chain of about forty operators to subscribe and to pass an item. */
const FRAMES_FOR_A_CHAIN = 800;

/** As `connect`, for the last link of a chain. If the stack is deep, the whole chain starts later, and not just a part of it. */
export function connectChain<T>(source: Source<T>, sink: Sink<T>): void {
  connect(source, sink, FRAMES_FOR_A_CHAIN);
}

function refuse(sink: Sink<never>): void {
  let cancelled = false;
  sink.onSubscribe({ ...NO_SUBSCRIPTION, cancel: () => void (cancelled = true) });
  if (cancelled) return;
  sink.onFailure(
    ownFailure(
      new ChainTooLong(
        'This Multi is too long for the call stack, which has room for about 1,000 operators. ' +
          'Pass many streams to one concat or merge, and use repeat() in place of recursion',
      ),
    ),
  );
}
