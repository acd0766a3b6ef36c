import type { Scheduler } from '../../time/scheduler.js';
import { andThen } from '../node.js';
import type { UniNode } from '../node.js';
import { sleep } from '../sources/sleep.js';
import { combine, FIRST_ITEM_COLLECTED } from './combine.js';

/** A race of the upstream against `extra` later runs of itself, each `millis` after the one before. */
export function hedge<T>(
  upstream: UniNode<T>,
  extra: number,
  millis: number,
  scheduler: Scheduler | undefined,
): UniNode<T> {
  const later = Array.from({ length: extra }, (_, i) => andThen(sleep(millis * (i + 1), scheduler), () => upstream));
  return combine([upstream, ...later], FIRST_ITEM_COLLECTED, Infinity);
}
