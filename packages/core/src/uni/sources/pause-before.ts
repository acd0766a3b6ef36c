import type { Scheduler } from '../../base/time/scheduler.js';
import { Schedulers } from '../../base/time/schedulers.js';
import { timeSlice } from '../../base/time/time-slice.js';
import { barePromise, VOID } from '../node.js';
import type { UniNode } from '../node.js';
import { sleep } from './sleep.js';

const ROUNDS_PER_TURN = 1_024;

/**
 * The pause before round number `round`, counted from 1, of a retry or a repeat. Rounds with no delay would keep the
 * event loop from ever running a timeout or an abort, so now and then they give it a turn.
 */
export function pauseBefore(round: number, millis: number, scheduler: Scheduler | undefined): UniNode<void> {
  if (millis > 0) return sleep(millis, scheduler);
  if (timeSlice.isOver()) return barePromise(timeSlice.turn);
  return round % ROUNDS_PER_TURN === 0 ? sleep(0, Schedulers.macrotask) : VOID;
}
