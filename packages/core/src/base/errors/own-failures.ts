import { isObject } from '../values/shapes.js';

/*
 * The library adds to the exceptions that it makes, as they travel: a name, a cause, and the functions that awaited them. It never
 * writes to a user's failure, even one of its own classes, so it marks the ones that it made.
 */

/** A registered symbol, so that another copy of the library, and the HTTP client, can mark theirs too. */
const OWN = Symbol.for('mutiny-ts.own-failure');

interface Notes {
  /** Whether the message has the name of a run. */
  isNamed?: boolean;
  /** The named runs that a timeout has cancelled, innermost first. */
  waitedFor?: string[];
  /** Whether several subscribers get it, whose callers have nothing to do with each other. */
  isShared?: boolean;
  /** Whether it has reached an `await`. A timeout that is then used to abort other work says nothing about that work. */
  wasAwaited?: boolean;
  /** The stack frames of the functions that have awaited it so far. */
  awaitedBy?: string[];
}

/** Turns of the microtask queue until an `await` has attached itself, also through a thenable. */
const TURNS_UNTIL_AWAITED = 3;
const MOST_FRAMES = 40;

/** For an exception that the engine makes. Its stack has only the engine's frames, which are left out. */
export function ownFailure<E extends Error>(error: E): E {
  error.stack = `${error.name}: ${error.message}`;
  return Object.defineProperty(error, OWN, { value: {} });
}

/** For one that is thrown into the user's code, whose frames it keeps. */
export function ownFailureWithFrames<E extends Error>(error: E): E {
  return Object.defineProperty(error, OWN, { value: { awaitedBy: framesOf(error.stack) } });
}

function notesOf(failure: unknown): Notes | undefined {
  try {
    // The user may have frozen it on the way, or used it as the prototype of a failure of their own.
    const isOwn = isObject(failure) && Object.hasOwn(failure, OWN) && !Object.isFrozen(failure);
    return isOwn ? (failure[OWN] as Notes) : undefined;
  } catch {
    // A proxy may refuse to be asked.
    return undefined;
  }
}

/** Puts `name` before the message, unless a nearer name is there already. */
export function addName(failure: unknown, name: string): void {
  const notes = notesOf(failure);
  if (notes === undefined || notes.isNamed || notes.isShared) return;
  notes.isNamed = true;
  reword(failure as Error, (message) => `${name}: ${message}`);
}

/** If a timeout of ours is why the run `name` is cancelled, lets its message say so. */
export function addCancelledRun(cause: unknown, name: string): void {
  const notes = timeoutNotes(cause);
  if (notes === undefined || notes.isNamed) return;
  const names = (notes.waitedFor ??= []);
  if (names.includes(name) || names.length >= 5) return;
  reword(cause as Error, (message) => `${message}${names.length === 0 ? ', while waiting for' : ','} ${name}`);
  names.push(name);
}

/** If a timeout of ours is why a retry is cancelled, gives it the retry's last failure as its `cause`. */
export function addCause(timeout: unknown, cause: unknown): void {
  if (timeoutNotes(timeout) === undefined || 'cause' in (timeout as Error)) return;
  Object.defineProperty(timeout, 'cause', { value: cause, writable: true, configurable: true });
}

export function markAsShared(failure: unknown): void {
  const notes = notesOf(failure);
  if (notes) notes.isShared = true;
}

/**
 * For an exception of ours, gives a promise that rejects with it once its stack shows who awaits that promise. V8 lists those
 * functions for a stack that is captured in a reaction which leads to them.
 */
export function rejectionWithStack(failure: unknown): Promise<never> | undefined {
  const notes = notesOf(failure);
  if (notes === undefined) return undefined;
  notes.wasAwaited = true;
  let turn = Promise.resolve();
  for (let i = 1; i < TURNS_UNTIL_AWAITED; i++) turn = turn.then();
  return turn.then(function addAwaiters() {
    const error = failure as Error;
    const frames = framesBelow(addAwaiters);
    if (frames.length > 0) {
      if (notes.isShared && notes.awaitedBy) frames.unshift('  It is shared, and was also awaited');
      // An exception that passes from a run to an `async` callback, and on to another run, is awaited more than once.
      notes.awaitedBy = [...(notes.awaitedBy ?? []), ...frames].slice(0, MOST_FRAMES);
      Reflect.set(error, 'stack', [`${error.name}: ${error.message}`, ...notes.awaitedBy].join('\n'));
    }
    throw error;
  });
}

function framesBelow(top: () => void): string[] {
  const holder = { stack: '' };
  (Error as { captureStackTrace?(holder: object, top: () => void): void }).captureStackTrace?.(holder, top);
  return framesOf(holder.stack);
}

function framesOf(stack: unknown): string[] {
  const lines = String(stack).split('\n');
  return lines.filter((line) => /^\s+at /.test(line) && !/node:internal|runMicrotasks|EventBusHandler/.test(line));
}

function timeoutNotes(failure: unknown): Notes | undefined {
  const notes = notesOf(failure);
  return notes && !notes.wasAwaited && (failure as Error).name === 'TimeoutException' ? notes : undefined;
}

function reword(error: Error, change: (message: string) => string): void {
  const { message, stack } = error;
  Reflect.set(error, 'message', change(message));
  Reflect.set(
    error,
    'stack',
    stack?.replace(message, () => error.message),
  );
}
