import { ownFailure } from '../../base/errors/own-failures.js';
import { TimeoutException } from '../../base/errors/timeout-exception.js';
import { observers } from '../../base/observers.js';
import { Deadline } from '../../base/time/deadline.js';
import type { Scheduler } from '../../base/time/scheduler.js';
import { orDefault } from '../../base/time/schedulers.js';
import type { UniNode } from '../node.js';
import { interruptible } from './interruptible.js';
import type { Instead, Watch } from './interruptible.js';

/** What `ifNoItem().after(…)` said, for a Uni or a Multi alike. */
export interface TimeLimit {
  readonly millis: number;
  readonly scheduler: Scheduler | undefined;
  /** Whether what follows a timeout waits until the cancelled work has stopped. */
  readonly graceful: boolean;
}

export function timeLimit(millis: number): TimeLimit {
  return { millis, scheduler: undefined, graceful: false };
}

/** Cancels the upstream and runs `instead`, if there is no result in time. That gets the `TimeoutException`. */
export function timeout<T, R>(upstream: UniNode<T>, limit: TimeLimit, instead: Instead<R>): UniNode<T | R> {
  const { millis, scheduler, graceful } = limit;
  const watch: Watch = (target) => new Deadline(orDefault(scheduler), millis, () => target.interrupt(timedOut(millis)));
  return interruptible(upstream, watch, instead, graceful);
}

/** Tells any observer of the timeout, and makes its exception. */
export function timedOut(millis: number): TimeoutException {
  observers.tell?.({ type: 'timeout', limit: millis });
  return ownFailure(new TimeoutException(`No item arrived within ${millis} ms`));
}
