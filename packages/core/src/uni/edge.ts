import { captureAsyncContext } from '../base/async-context.js';
import type { Cancellable, RunHandle, Work } from '../base/cancellation/cancellable.js';
import { keepOpen } from '../base/cancellation/responses.js';
import { Stopped } from '../base/cancellation/stopped.js';
import { advice } from '../base/checks/checks.js';
import { Context, requireContext } from '../base/context/context.js';
import { NO_OPTIONS } from '../base/context/run-options.js';
import type { RunOptions } from '../base/context/run-options.js';
import { rejectionWithStack } from '../base/errors/own-failures.js';
import { reportRejection, reportUnhandled } from '../base/errors/report.js';
import { warnOnce } from '../base/errors/warn.js';
import { hasMethod, UNI_BRAND } from '../base/values/shapes.js';
import { cleanUpsOnly } from './frames.js';
import type { UniNode } from './node.js';
import { abortable } from './operators/abortable.js';
import type { ResultSink } from './protocol.js';
import { UniRun } from './run.js';
import type { UniSubscriber } from './subscriber.js';

// Where a Uni meets the user's code.

/** A promise unwraps such an item, so the mistake looks right until the work fails or stalls. */
const NESTED =
  'the item of an awaited Uni is a promise or a Uni, which no retry, timeout or cancel has covered. ' +
  'Use chain for map, createFrom().promise for item, and recoverWithUni for recoverWithItem';

export function toPromise<T>(node: UniNode<T>, options: RunOptions): Promise<T> {
  const sink = new PromiseSink<T>();
  new UniRun(sink, undefined, options.context ?? Context.empty()).start(abortable(node, options));
  return sink.promise ?? sink.pending();
}

export function subscribeToUni<T>(node: UniNode<T>, subscriber: UniSubscriber<T>, options: RunOptions): RunHandle {
  const call = 'withSubscriber(subscriber)';
  if (!hasMethod(subscriber, 'onItem') || !hasMethod(subscriber, 'onFailure')) {
    throw new TypeError(advice(subscriber, 'an object with onItem and onFailure methods', call));
  }
  const context = requireContext(options.context ?? subscriber.context?.() ?? Context.empty(), call);
  const handle = new UniHandle(subscriber, context);
  handle.start(node, options);
  return handle;
}

/** What another copy of the library needs of a Uni in order to run it. */
export function toForeignUni<T>(node: UniNode<T>): object {
  const withSubscriber = (subscriber: UniSubscriber<T>): unknown => subscribeToUni(node, subscriber, NO_OPTIONS);
  return { [UNI_BRAND]: true, subscribe: () => ({ withSubscriber }) };
}

/** The way to stop a run. Whoever does, the clean-ups see the subscriber's async context. */
export class Handle implements Cancellable {
  private readonly asyncContext = captureAsyncContext();

  constructor(private readonly run: Work) {}

  cancel(): void {
    this.asyncContext.runInAsyncScope(this.run.cancel, this.run);
  }

  [Symbol.dispose](): void {
    this.cancel();
  }
}

/** A result that is there at once needs no pending promise, which saves its two functions. */
class PromiseSink<T> implements ResultSink<T> {
  promise: Promise<T> | undefined = undefined;
  private resolve: ((item: T | Promise<T>) => void) | undefined = undefined;
  private reject: ((failure: unknown) => void) | undefined = undefined;

  pending(): Promise<T> {
    return new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
  }

  onItem(item: T): void {
    keepOpen(item);
    if (this.resolve) this.resolve(item);
    else this.promise = Promise.resolve(item);
    if (typeof item === 'object' && item !== null && (item instanceof Promise || UNI_BRAND in item)) warnOnce(NESTED);
  }

  onFailure(failure: unknown): void {
    const traced = rejectionWithStack(failure);
    if (this.resolve === undefined) this.promise = traced ?? Promise.reject(failure);
    else if (traced) this.resolve(traced);
    else this.reject!(failure);
  }
}

/** Keeps the subscriber's exceptions away from the run, and is the subscriber's handle. */
class UniHandle<T> implements ResultSink<T>, RunHandle {
  private readonly asyncContext = captureAsyncContext();
  private readonly run: UniRun<T>;
  private stopping: Stopped | undefined = undefined;

  /** `subscriber` is let go at the end, since the user may keep the handle for much longer. */
  constructor(
    private subscriber: UniSubscriber<T> | undefined,
    context: Context,
  ) {
    this.run = new UniRun(this, undefined, context);
  }

  get stopped(): Promise<void> {
    return (this.stopping ??= new Stopped(this.run.job, this.subscriber === undefined)).promise;
  }

  start(node: UniNode<T>, options: RunOptions): void {
    const { run } = this;
    try {
      reportRejection(this.subscriber!.onSubscribe?.(this));
    } catch (thrown) {
      this.cancel();
      reportUnhandled(thrown);
    }
    const wasCancelled = run.hasEnded;
    run.start(abortable(node, options));
    if (wasCancelled) this.cleanUpUnstarted(node);
  }

  onItem(item: T): void {
    keepOpen(item);
    try {
      reportRejection(this.close()!.onItem(item));
    } catch (thrown) {
      reportUnhandled(thrown);
    }
  }

  onFailure(failure: unknown): void {
    try {
      reportRejection(this.close()!.onFailure(failure));
    } catch (thrown) {
      reportUnhandled(thrown);
    }
  }

  cancel(): void {
    this.close();
    this.asyncContext.runInAsyncScope(this.run.cancel, this.run);
  }

  [Symbol.dispose](): void {
    this.cancel();
  }

  /** A cancel inside `onSubscribe` came before the run had stacked any step, so none of them has heard of it. */
  private cleanUpUnstarted(node: UniNode<T>): void {
    const run = new UniRun<unknown>({ onItem() {}, onFailure() {} }, this.run.job);
    run.start(cleanUpsOnly(node));
    run.cancel();
  }

  private close(): UniSubscriber<T> | undefined {
    const { subscriber } = this;
    this.subscriber = undefined;
    this.stopping?.onEnd();
    return subscriber;
  }
}
