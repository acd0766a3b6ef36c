import { VOID } from '../uni/node.js';
import type { UniNode } from '../uni/node.js';
import { sleep } from '../uni/sources/sleep.js';
import type { Scheduler } from './scheduler.js';
import { Schedulers } from './schedulers.js';

const ROUNDS_PER_TURN = 1_024;

/**
 * The pause before round number `round`, counted from 1, of a retry or a repeat. Rounds with no delay would keep the
 * event loop from ever running a timeout or an abort, so now and then they give it a turn.
 */
export function pauseBefore(round: number, millis: number, scheduler: Scheduler | undefined): UniNode<void> {
  if (millis > 0) return sleep(millis, scheduler);
  return round % ROUNDS_PER_TURN === 0 ? sleep(0, Schedulers.macrotask) : VOID;
}
