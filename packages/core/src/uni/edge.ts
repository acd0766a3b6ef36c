import { advice, hasMethod } from '../arguments/checks.js';
import { captureAsyncContext } from '../context/async-context.js';
import { Context, requireContext } from '../context/context.js';
import type { RunOptions } from '../context/run-options.js';
import { reportUnhandled } from '../errors/report.js';
import { warnOnce } from '../errors/warn.js';
import { UNI_BRAND } from '../interop/shapes.js';
import type { Cancellable, Work } from '../protocol/cancellable.js';
import type { UniSubscriber } from '../protocol/subscriber.js';
import type { ResultSink } from '../protocol/uni.js';
import type { UniNode } from './node.js';
import { abortable } from './operators/abortable.js';
import { UniRun } from './run.js';

// Where a Uni meets the user's code.

/** A promise unwraps such an item, so the mistake looks right until the work fails or stalls. */
const NESTED =
  'the item of an awaited Uni is a promise or a Uni, which no retry, timeout or cancel has covered. ' +
  'Use chain for map, createFrom().promise for item, and recoverWithUni for recoverWithItem';

export function toPromise<T>(node: UniNode<T>, { signal, context = Context.empty() }: RunOptions): Promise<T> {
  const sink = new PromiseSink<T>(context);
  new UniRun(sink).start(abortable(node, signal));
  return sink.promise ?? sink.pending();
}

export function subscribeToUni<T>(node: UniNode<T>, subscriber: UniSubscriber<T>, options: RunOptions): Cancellable {
  const call = 'withSubscriber(subscriber)';
  if (!hasMethod(subscriber, 'onItem') || !hasMethod(subscriber, 'onFailure')) {
    throw new TypeError(advice(subscriber, 'an object with onItem and onFailure methods', call));
  }
  const context = requireContext(options.context ?? subscriber.context?.() ?? Context.empty(), call);
  const run = new UniRun(new GuardedSink(subscriber, context));
  const handle = new Handle(run);
  try {
    subscriber.onSubscribe?.(handle);
  } catch (thrown) {
    run.cancel();
    reportUnhandled(thrown);
  }
  run.start(abortable(node, options.signal));
  return handle;
}

/** Shows the user nothing of a run but the way to stop it. Whoever does, the clean-ups see the subscriber's async context. */
export class Handle implements Cancellable {
  private readonly own = captureAsyncContext();

  constructor(private readonly run: Work) {}

  cancel(): void {
    this.own.runInAsyncScope(this.run.cancel, this.run);
  }

  [Symbol.dispose](): void {
    this.cancel();
  }
}

/** A result that is there at once needs no pending promise, which saves its two functions. */
class PromiseSink<T> implements ResultSink<T> {
  promise: Promise<T> | undefined = undefined;
  private resolve: ((item: T) => void) | undefined = undefined;
  private reject: ((failure: unknown) => void) | undefined = undefined;

  constructor(readonly context: Context) {}

  pending(): Promise<T> {
    return new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
  }

  onItem(item: T): void {
    if (this.resolve) this.resolve(item);
    else this.promise = Promise.resolve(item);
    if (typeof item === 'object' && item !== null && (item instanceof Promise || UNI_BRAND in item)) warnOnce(NESTED);
  }

  onFailure(failure: unknown): void {
    if (this.reject) this.reject(failure);
    else this.promise = Promise.reject(failure);
  }
}

class GuardedSink<T> implements ResultSink<T> {
  constructor(
    private readonly subscriber: UniSubscriber<T>,
    readonly context: Context,
  ) {}

  onItem(item: T): void {
    try {
      this.subscriber.onItem(item);
    } catch (thrown) {
      reportUnhandled(thrown);
    }
  }

  onFailure(failure: unknown): void {
    try {
      this.subscriber.onFailure(failure);
    } catch (thrown) {
      reportUnhandled(thrown);
    }
  }
}
