import { requireFunction } from '../../arguments/checks.js';
import { captureAsyncContext } from '../../context/async-context.js';
import type { Context } from '../../context/context.js';
import { Finalizers } from '../../context/finalizers.js';
import { WorkScope } from '../../context/scope.js';
import type { Scope } from '../../context/scope.js';
import { reportDropped } from '../../errors/report.js';
import { startProducer } from '../../interop/start-producer.js';
import type { UniSink } from '../../protocol/uni.js';
import { waitFor } from '../node.js';
import type { UniNode } from '../node.js';

/** Lets callback code give the result of a Uni. Only the first result counts. */
export interface UniEmitter<T> {
  /** Gives the item. Does nothing after a result or a cancel. */
  complete(item: T): void;
  /** Gives the failure. After a result or a cancel, it goes to the dropped-failure handler. */
  fail(failure: unknown): void;
  /** Adds a clean-up, which runs once: before the result goes on, or on cancel, or now if either has happened. */
  onTermination(callback: () => void): UniEmitter<T>;
  /** The subscription's context. */
  context(): Context;
}

export function fromEmitter<T>(producer: (emitter: UniEmitter<T>, scope: Scope) => unknown): UniNode<T> {
  return waitFor({
    subscribe(sink: UniSink<T>): void {
      const scope = new WorkScope(sink.context);
      startProducer(producer, createEmitter(sink, scope), scope);
    },
  });
}

/** The methods are closures, because callback APIs take them apart: `socket.once('error', emitter.fail)`. */
function createEmitter<T>(sink: UniSink<T> | undefined, scope: WorkScope): UniEmitter<T> {
  const own = captureAsyncContext();
  const finalizers = new Finalizers();
  let cancelled = false;

  const settle = (hasFailed: boolean, value: unknown): void => {
    const receiver = sink!;
    sink = undefined;
    finalizers.run();
    if (cancelled) return hasFailed ? reportDropped(value, 'late') : undefined;
    if (hasFailed) receiver.onFailure(value);
    else receiver.onItem(value as T);
  };
  const emitter: UniEmitter<T> = {
    complete(item) {
      if (sink) own.runInAsyncScope(settle, undefined, false, item);
    },
    fail(failure) {
      if (sink) own.runInAsyncScope(settle, undefined, true, failure);
      else reportDropped(failure, 'late');
    },
    onTermination(callback) {
      finalizers.add(requireFunction(callback, 'emitter.onTermination(callback)'));
      return emitter;
    },
    context: () => scope.context,
  };

  sink!.onSubscribe({
    cancel() {
      cancelled = true;
      if (!sink) return;
      sink = undefined;
      scope.abort();
      finalizers.run();
    },
  });
  return emitter;
}
