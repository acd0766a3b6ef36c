import type { Scheduler } from '../../base/time/scheduler.js';
import { andThen, map } from '../node.js';
import type { UniNode } from '../node.js';
import { sleep } from '../sources/sleep.js';

/** Holds the item back. A failure passes at once. */
export function delayItem<T>(upstream: UniNode<T>, millis: number, scheduler: Scheduler | undefined): UniNode<T> {
  const pause = sleep(millis, scheduler);
  return andThen(upstream, (item) => map(pause, () => item));
}
