// The host's real event loop, whatever a test has done to the global timers.

interface Timers {
  setTimeout(task: () => void, delay: number): unknown;
  clearTimeout(handle: unknown): void;
  setImmediate?(task: () => void): unknown;
}

interface NodeHost {
  process?: { getBuiltinModule?(id: string): unknown; getActiveResourcesInfo?(): string[] };
}

const { process } = globalThis as NodeHost;

/** One of Node's modules, or `undefined` elsewhere. No import, so that the same code loads in a browser. */
export function builtinModule<M>(id: string): M | undefined {
  return process?.getBuiltinModule?.(id) as M | undefined;
}

// Jest replaces the globals and leaves Node's module alone. Tools that replace both mostly do so after this has loaded.
const nodeTimers = builtinModule<Timers>('node:timers');
const { setTimeout, clearTimeout } = nodeTimers ?? (globalThis as Timers);
const setImmediate = nodeTimers?.setImmediate;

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

function onNextTurn(task: () => void): void {
  // A function with a `clock` is one of the fake timers that Sinon and Vitest install.
  if (setImmediate && !('clock' in setImmediate)) return void setImmediate(task);
  if (typeof MessageChannel === 'undefined') return void setTimeout(task, 0);
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => {
    // An open port would keep the process alive.
    port1.close();
    task();
  };
  port2.postMessage(null);
}
