import { builtinModule, onNextTurn } from '@mutiny-ts/core/base';

// The host's real event loop, whatever a test has done to the global timers.

interface Timers {
  setTimeout(task: () => void, delay: number): unknown;
  clearTimeout(handle: unknown): void;
}

interface NodeHost {
  process?: { getActiveResourcesInfo?(): string[] };
}

const { process } = globalThis as NodeHost;

// Jest replaces the globals and leaves Node's module alone. Tools that replace both mostly do so after this has loaded.
const nodeTimers = builtinModule<Timers>('node:timers');
const { setTimeout, clearTimeout } = nodeTimers ?? (globalThis as Timers);

/** `setTimeout` fires at once for a longer delay. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

/** Runs `task` after `millis` of real time. Returns the way to call it off. */
export function afterRealTime(millis: number, task: () => void): () => void {
  if (millis > LONGEST_TIMEOUT) return () => {};
  const handle = setTimeout(task, millis);
  return () => clearTimeout(handle);
}

let comingTurn: Promise<void> | undefined;

/** Resolves on the next turn of the event loop, and so after every promise chain that can settle has done so. */
export function nextTurn(): Promise<void> {
  // Callers share a turn, so that none takes another's for work of the code under test.
  return (comingTurn ??= new Promise((resolve) => {
    onNextTurn(() => {
      comingTurn = undefined;
      resolve();
    });
  }));
}

/** Whether some code waits for the next turn, as a retry does every 1,024 rounds. Only Node can tell. */
export function othersWantATurn(): boolean {
  const immediates = process?.getActiveResourcesInfo?.().filter((kind) => kind === 'Immediate').length ?? 0;
  return immediates > (comingTurn ? 1 : 0);
}
