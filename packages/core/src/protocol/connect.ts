import { NO_SUBSCRIPTION } from './multi.js';
import type { Sink, Source } from './multi.js';
import { enter, leave, postpone } from './nesting.js';

/** An item passes through every link on one call stack, so their number has a limit. */
const MOST_LINKS = 1_280;

/** Subscribes `sink` to `source`. Every link subscribes through here, so that no chain can overflow the stack. */
export function connect<T>(source: Source<T>, sink: Sink<T>): void {
  if (!enter()) return postpone(connect<T>, undefined, source, sink);
  try {
    if (sink.depth <= MOST_LINKS) source.subscribe(sink);
    else refuse(sink);
  } finally {
    leave();
  }
}

function refuse(sink: Sink<never>): void {
  let cancelled = false;
  sink.onSubscribe({ ...NO_SUBSCRIPTION, cancel: () => void (cancelled = true) });
  if (cancelled) return;
  sink.onFailure(
    new RangeError(
      `This Multi is too long for the call stack: it has more than ${MOST_LINKS} operators. ` +
        'Pass many streams to one concat or merge, and use repeat() in place of recursion',
    ),
  );
}
