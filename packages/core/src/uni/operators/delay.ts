import type { Scheduler } from '../../time/scheduler.js';
import { andThen, failed, map, react } from '../node.js';
import type { UniNode } from '../node.js';
import { sleep } from '../sources/sleep.js';

/** Holds the item back. A failure passes at once. */
export function delayItem<T>(upstream: UniNode<T>, millis: number, scheduler: Scheduler | undefined): UniNode<T> {
  const pause = sleep(millis, scheduler);
  return andThen(upstream, (item) => map(pause, () => item));
}

/** Moves either outcome to a task of `scheduler`. */
export function emitOn<T>(upstream: UniNode<T>, scheduler: Scheduler): UniNode<T> {
  const hop = sleep(0, scheduler);
  return react(upstream, {
    onItem: (item) => map(hop, () => item),
    onFailure: (failure) => andThen(hop, () => failed(failure)),
  });
}
