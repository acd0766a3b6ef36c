import type { Job } from '@mutiny-ts/core/base';
import { UniRun } from '@mutiny-ts/core/uni';
import type { ResultSink } from '@mutiny-ts/core/uni';
import type { Reader } from './transport.js';

/*
 * Finds out which handler, if any, is waiting for the current code. That is needed to tell a deadlock from a slow handler.
 *
 * Before a handler's first `await`, it is on the stack. After it, the usual tool is AsyncLocalStorage, but up to Node 22
 * that makes every promise in the process about three times as slow. So each handler's loop has a name of its own, which
 * V8 lists in the stack trace of any async function that the loop awaits. This costs nothing until somebody asks.
 */

export const calls = {
  /** How many handlers have been called, and have neither ended nor been cancelled. */
  underWay: 0,
  onStack: undefined as Reader | undefined,
};

const PREFIX = 'EventBusHandler';
const readers = new Map<string, WeakRef<Reader>>();
const collected = new FinalizationRegistry<string>((name) => readers.delete(name));
let named = 0;

/** A handler's loop, under the name that finds its reader. */
interface Traceable {
  run: () => Promise<void>;
  /** Awaits `promise` under the same name, for work that the loop waits for through callbacks. */
  trace<T>(promise: Promise<T>): Promise<T>;
  forget(): void;
}

/** Names `loop` so that {@link awaitingHandler} can find `reader` by it. */
export function traceable(reader: Reader, loop: () => Promise<void>): Traceable {
  const name = `${PREFIX}${++named}`;
  readers.set(name, new WeakRef(reader));
  collected.register(reader, name, reader);
  const rename = <F>(target: F): F => Object.defineProperty(target, 'name', { value: name });
  return {
    run: rename(loop),
    trace: rename(async <T>(promise: Promise<T>) => await promise),
    forget: () => void (readers.delete(name), collected.unregister(reader)),
  };
}

/** The run of a handler's Uni. A plain run waits with `then`, which leaves no frame in a stack trace. */
export class TracedRun extends UniRun<unknown> {
  constructor(
    sink: ResultSink<unknown>,
    job: Job,
    private readonly loopOfHandler: Traceable,
  ) {
    super(sink, job);
  }

  protected override follow(promise: Promise<unknown>, isOwn: boolean): void {
    super.follow(this.loopOfHandler.trace(promise), isOwn);
  }
}

/** The handler that awaits the calling async function. Call it after an `await`, when others have had time to wait. */
export function awaitingHandler(): Reader | undefined {
  const v8 = Error as { stackTraceLimit?: number };
  const { stackTraceLimit } = v8;
  // Reflect.set, since a hardened host has frozen Error.
  Reflect.set(v8, 'stackTraceLimit', 200);
  const { stack } = new Error();
  Reflect.set(v8, 'stackTraceLimit', stackTraceLimit);
  const name = new RegExp(`${PREFIX}\\d+`).exec(stack ?? '')?.[0];
  return name === undefined ? undefined : readers.get(name)?.deref();
}
