import type { Scheduler } from '../../base/time/scheduler.js';
import { map, react } from '../node.js';
import type { UniNode } from '../node.js';
import { sleep } from '../sources/sleep.js';
import { failAfter } from './on-failure.js';

/** Moves either outcome to a task of `scheduler`. */
export function emitOn<T>(upstream: UniNode<T>, scheduler: Scheduler): UniNode<T> {
  const hop = sleep(0, scheduler);
  return react(upstream, {
    onItem: (item) => map(hop, () => item),
    onFailure: (failure) => failAfter(hop, failure),
  });
}
