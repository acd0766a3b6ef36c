import { captureAsyncContext } from '../../base/async-context.js';
import { Finalizers } from '../../base/cancellation/finalizers.js';
import { ProducerCall } from '../../base/cancellation/producer-call.js';
import type { Scope } from '../../base/cancellation/scope.js';
import { requireFunction } from '../../base/checks/checks.js';
import type { Context } from '../../base/context/context.js';
import { reportDropped } from '../../base/errors/report.js';
import { waitFor } from '../node.js';
import type { UniNode } from '../node.js';
import type { UniSink } from '../protocol.js';

/** Lets callback code give the result of a Uni. Only the first result counts. */
export interface UniEmitter<T> {
  /** Gives the item. Does nothing after a result or a cancel. */
  complete(item: T): void;
  /** Gives the failure. After a result or a cancel, it goes to the dropped-failure handler. */
  fail(failure: unknown): void;
  /**
   * Adds a clean-up, which runs once: before the result goes on, or on cancel, or now if either has happened. After a
   * cancel, later clean-ups wait for a promise that it returns.
   */
  onTermination(callback: () => void): UniEmitter<T>;
  /** The subscription's context. */
  context(): Context;
}

export function fromEmitter<T>(producer: (emitter: UniEmitter<T>, scope: Scope) => unknown): UniNode<T> {
  return waitFor({
    subscribe(sink: UniSink<T>): void {
      const call = new ProducerCall(sink.job);
      call.start(producer, createEmitter(sink, call));
    },
  });
}

/** The methods are closures, so that they work without `this`: `socket.once('error', emitter.fail)`. */
function createEmitter<T>(sink: UniSink<T> | undefined, call: ProducerCall): UniEmitter<T> {
  const { job } = sink!;
  const asyncContext = captureAsyncContext();
  const finalizers = new Finalizers(job);
  let cancelled = false;
  /** Takes the first result if that comes after a cancel. */
  let receiveLate: ((item: T) => void) | undefined;

  const deliverLate = (item: T): void => {
    const receive = receiveLate;
    receiveLate = undefined;
    receive?.(item);
  };
  const settle = (hasFailed: boolean, value: unknown): void => {
    const receiver = sink!;
    sink = undefined;
    finalizers.run();
    if (cancelled) return hasFailed ? reportDropped(value, 'late') : deliverLate(value as T);
    if (hasFailed) receiver.onFailure(value);
    else receiver.onItem(value as T);
  };
  const emitter: UniEmitter<T> = {
    complete(item) {
      if (sink) asyncContext.runInAsyncScope(settle, undefined, false, item);
      else deliverLate(item);
    },
    fail(failure) {
      if (sink) asyncContext.runInAsyncScope(settle, undefined, true, failure);
      else {
        receiveLate = undefined;
        reportDropped(failure, 'late');
      }
    },
    onTermination(callback) {
      finalizers.add(requireFunction(callback, 'emitter.onTermination(callback)'));
      return emitter;
    },
    context: () => job.context,
  };

  sink!.onSubscribe({
    keepLateItem: (receive) => void (receiveLate = receive),
    cancel() {
      cancelled = true;
      if (!sink) return;
      sink = undefined;
      call.abort();
      finalizers.runAfterCancel();
    },
  });
  return emitter;
}
