import { builtinModule, onNextTurn } from '@mutiny-ts/core/base';
import type { Job } from '@mutiny-ts/core/base';
import { UniRun } from '@mutiny-ts/core/uni';
import type { ResultSink } from '@mutiny-ts/core/uni';
import type { Reader } from './transport.js';

/*
 * Finds out which handler, if any, the current code works for. That tells a deadlock from a slow handler.
 *
 * Where the host has AsyncLocalStorage, each call of a handler runs with a token in it. Up to Node 22 that slows every promise
 * in the process, so it is on only while handlers run. Other hosts have only the stack trace to go by.
 */

/** One call of a handler. Work that outlives the call still carries it, but no longer counts as the handler's. */
export interface HandlerCall {
  reader: Reader | undefined;
}

interface Storage {
  run<R>(call: HandlerCall, task: () => R): R;
  getStore(): HandlerCall | undefined;
  disable(): void;
}

const hooks = builtinModule<{ AsyncLocalStorage: new () => Storage }>('node:async_hooks');
const storage = hooks && new hooks.AsyncLocalStorage();

const underWay = { count: 0, isCheckDue: false };
/** Without a storage: the call that is on the stack, and each handler in a call, by the name of its loop. */
let onStack: HandlerCall | undefined;
const byLoopName = new Map<string, Reader>();
const PREFIX = 'EventBusHandler';
let named = 0;

/** The calls of one handler, which are made one at a time. */
export class HandlerCalls {
  private readonly name = storage ? '' : `${PREFIX}${++named}`;
  private current: HandlerCall | undefined = undefined;

  constructor(private readonly reader: Reader) {}

  /** Names an async function that awaits the calls. V8 lists it in the stack trace of whatever it awaits. */
  named<F>(loop: F): F {
    return storage ? loop : Object.defineProperty(loop, 'name', { value: this.name });
  }

  /** Starts a call, which lasts until `end`. */
  start<R>(task: () => R): R {
    const call = (this.current = { reader: this.reader });
    underWay.count++;
    if (storage) return storage.run(call, task);
    byLoopName.set(this.name, this.reader);
    onStack = call;
    try {
      return task();
    } finally {
      onStack = undefined;
    }
  }

  end(): void {
    if (this.current === undefined) return;
    this.current = this.current.reader = undefined;
    if (!storage) byLoopName.delete(this.name);
    if (--underWay.count === 0 && storage && !underWay.isCheckDue) disableSoon(storage);
  }

  /** A run of the handler's Uni. A plain one waits with `then`, which leaves no frame in a stack trace. */
  newRun(sink: ResultSink<unknown>, job: Job): UniRun<unknown> {
    return storage
      ? new UniRun(sink, job)
      : new RunInStackTrace(
          sink,
          job,
          this.named(async (promise: Promise<unknown>) => await promise),
        );
  }
}

/** Switching it costs far more than a call does, so it stays on until the event loop's next turn. */
function disableSoon(storage: Storage): void {
  underWay.isCheckDue = true;
  onNextTurn(() => {
    underWay.isCheckDue = false;
    if (underWay.count === 0) storage.disable();
  });
}

class RunInStackTrace extends UniRun<unknown> {
  constructor(
    sink: ResultSink<unknown>,
    job: Job,
    private readonly trace: (promise: Promise<unknown>) => Promise<unknown>,
  ) {
    super(sink, job);
  }

  protected override follow(promise: Promise<unknown>, isOwn: boolean): void {
    super.follow(this.trace(promise), isOwn);
  }
}

export function callingHandler(): Reader | undefined {
  return (storage ? storage.getStore() : onStack)?.reader;
}

/** Whether `callingHandler` may have missed one that only the stack trace shows. */
export function mayBeInStackTrace(): boolean {
  return byLoopName.size > 0;
}

/** The handler that awaits the calling async function. Call it after an `await`, when others have had time to wait. */
export function handlerInStackTrace(): Reader | undefined {
  const { stackTraceLimit } = Error as { stackTraceLimit?: number };
  // Reflect.set, since a hardened host has frozen Error.
  Reflect.set(Error, 'stackTraceLimit', 200);
  const { stack = '' } = new Error();
  Reflect.set(Error, 'stackTraceLimit', stackTraceLimit);
  return byLoopName.get(new RegExp(`${PREFIX}\\d+`).exec(stack)?.[0] ?? '');
}
