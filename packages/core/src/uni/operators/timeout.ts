import { TimeoutException } from '../../errors/timeout-exception.js';
import type { Scheduler } from '../../time/scheduler.js';
import { orDefault } from '../../time/schedulers.js';
import { failed, lazy } from '../node.js';
import type { UniNode } from '../node.js';
import { interruptible } from './interruptible.js';

/** Cancels the upstream and runs `instead`, if there is no result within `millis`. */
export function timeout<T, R>(
  upstream: UniNode<T>,
  millis: number,
  scheduler: Scheduler | undefined,
  instead: UniNode<R>,
): UniNode<T | R> {
  return interruptible(upstream, (interrupt) => orDefault(scheduler).schedule(interrupt, millis), instead);
}

/** An error costs microseconds, so it is made only when the time is up. */
export function timedOut(millis: number): UniNode<never> {
  return lazy(() => failed(new TimeoutException(`No item arrived within ${millis} ms`)));
}
