import { builtinModule } from '../values/builtin-module.js';

// The host's real event loop and real clock, whatever a test has done to the global timers.

interface NodeTimers {
  setImmediate(task: () => void): unknown;
}

// Jest replaces the globals and leaves Node's module alone. Tools that replace both mostly do so after this has loaded.
const immediate = builtinModule<NodeTimers>('node:timers')?.setImmediate;
/** Sinon and Vitest mark their fake with a `clock`, and that of `node:test` has another name. */
const realImmediate = immediate?.name === 'setImmediate' && !('clock' in immediate) ? immediate : undefined;
const { setTimeout } = globalThis;

/** Runs `task` on the next turn of the event loop, after pending I/O. */
export function onNextTurn(task: () => void): void {
  if (realImmediate) return void realImmediate(task);
  if (typeof MessageChannel === 'undefined') return void setTimeout(task, 0);
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    // An open port would keep the process alive.
    port1.close();
    task();
  };
  port2.postMessage(null);
}

interface Clock {
  now(): number;
}

/** Found on first use, since Node takes a millisecond or two to load it. */
let realClock: Clock | undefined;

/** `performance.now()`. On Node, it is the real one also under fake timers. */
export function realTime(): number {
  realClock ??= builtinModule<{ performance: Clock }>('node:perf_hooks')?.performance ?? globalThis.performance ?? Date;
  return realClock.now();
}

/** Whether a test has replaced the timers or the date, with the fakes of Jest, Vitest, Sinon or `node:test`. */
export function hasFakeTime(): boolean {
  const { setTimeout, Date } = globalThis;
  const isMarked = (fake: object): boolean => 'clock' in fake || 'isMock' in fake || '_isMockFunction' in fake;
  return isMarked(setTimeout) || isMarked(Date) || setTimeout.name.startsWith('bound #');
}
