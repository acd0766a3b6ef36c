import { advice, hasMethod, isPositive } from '../arguments/checks.js';
import { onAbort } from '../context/abort-listeners.js';
import { captureAsyncContext } from '../context/async-context.js';
import { Context, requireContext } from '../context/context.js';
import type { RunOptions } from '../context/run-options.js';
import { reportDropped, reportUnhandled } from '../errors/report.js';
import type { Cancellable } from '../protocol/cancellable.js';
import { connect } from '../protocol/connect.js';
import { NO_SUBSCRIPTION } from '../protocol/multi.js';
import type { Sink, Source, Subscription } from '../protocol/multi.js';
import type { ReactiveStreamsSubscriber, Subscriber } from '../protocol/subscriber.js';
import { Failed } from './sources/ended.js';

export type AnySubscriber<T> = Subscriber<T> | ReactiveStreamsSubscriber<T>;

/**
 * Where a Multi meets the user's code. A subscriber that `requestsForItself`, as a `for await` loop does, is always in its
 * own async context, which saves a switch for each item.
 */
export function subscribeToMulti<T>(
  source: Source<T>,
  given: AnySubscriber<T>,
  options: RunOptions,
  call = 'subscribe(subscriber)',
  requestsForItself = false,
): Cancellable {
  const subscriber = toSubscriber(given, call);
  const edge = new Edge(
    subscriber,
    requireContext(options.context ?? subscriber.context?.() ?? Context.empty(), call),
    requestsForItself,
  );
  const { signal } = options;
  if (signal?.aborted) source = new Failed(() => signal.reason);
  else if (signal) edge.abortOn(signal);
  connect(source, edge);
  return edge;
}

export function badDemand(n: number): RangeError {
  const expected = 'a whole number, 1 or more, or Infinity (Reactive Streams rule 3.9)';
  return new RangeError(advice(n, expected, 'request(n)'));
}

function toSubscriber<T>(given: AnySubscriber<T>, call: string): Subscriber<T> {
  const has = (...names: string[]): boolean => names.every((name) => hasMethod(given, name));
  if (has('onSubscribe', 'onItem', 'onFailure', 'onCompletion')) return given as Subscriber<T>;
  if (!has('onSubscribe', 'onNext', 'onError', 'onComplete')) {
    const message = advice(given, 'an object with onSubscribe, onItem, onFailure and onCompletion methods', call);
    throw new TypeError(`${message}. For callbacks, write subscribe().with(onItem, onFailure)`);
  }
  const foreign = given as ReactiveStreamsSubscriber<T>;
  return {
    onSubscribe: (subscription) => foreign.onSubscribe(subscription),
    onItem: (item) => foreign.onNext(item),
    onFailure: (failure) => foreign.onError(failure),
    onCompletion: () => foreign.onComplete(),
  };
}

/** Keeps the subscriber's mistakes, bad demand and exceptions, away from the links, which trust their neighbours. */
class Edge<T> implements Sink<T>, Subscription, Cancellable {
  readonly depth = 0;
  /** Whoever requests or cancels, the chain's callbacks see the subscriber's async context. */
  private readonly own = captureAsyncContext();
  private upstream = NO_SUBSCRIPTION;
  private stopListening: (() => void) | undefined = undefined;
  /** Whether a failure of the edge's own has to wait: `onSubscribe` is still to come, or a signal is being handled. */
  private busy = true;
  private interruption: { failure: unknown } | undefined = undefined;

  /** `subscriber` is let go when the stream ends or is cancelled. */
  constructor(
    private subscriber: Subscriber<T> | undefined,
    readonly context: Context,
    private readonly requestsForItself: boolean,
  ) {}

  abortOn(signal: AbortSignal): void {
    this.stopListening = onAbort(signal, () => this.interrupt(signal.reason));
  }

  onSubscribe(subscription: Subscription): void {
    if (this.subscriber === undefined || this.interruption) subscription.cancel();
    else this.upstream = subscription;
    try {
      this.subscriber?.onSubscribe(this);
    } catch (thrown) {
      this.crash(thrown);
    }
    this.idle();
  }

  onItem(item: T): void {
    this.busy = true;
    try {
      this.subscriber?.onItem(item);
    } catch (thrown) {
      this.crash(thrown);
    }
    this.idle();
  }

  onFailure(failure: unknown): void {
    const subscriber = this.close();
    if (subscriber === undefined) return reportDropped(failure, 'late');
    try {
      subscriber.onFailure(failure);
    } catch (thrown) {
      reportUnhandled(thrown);
    }
  }

  onCompletion(): void {
    try {
      this.close()?.onCompletion();
    } catch (thrown) {
      reportUnhandled(thrown);
    }
  }

  request(n: number): void {
    if (!isPositive(n)) this.interrupt(badDemand(n));
    else if (this.busy || this.requestsForItself) this.upstream.request(n);
    else this.own.runInAsyncScope(this.upstream.request, this.upstream, n);
  }

  cancel(): void {
    const { upstream } = this;
    this.close();
    this.own.runInAsyncScope(upstream.cancel, upstream);
  }

  [Symbol.dispose](): void {
    this.cancel();
  }

  private interrupt(failure: unknown): void {
    if (this.subscriber === undefined || this.interruption) return;
    this.interruption = { failure };
    this.upstream.cancel();
    if (!this.busy) this.idle();
  }

  private idle(): void {
    this.busy = false;
    if (this.interruption !== undefined && this.subscriber !== undefined) this.onFailure(this.interruption.failure);
  }

  private crash(thrown: unknown): void {
    this.cancel();
    reportUnhandled(thrown);
  }

  private close(): Subscriber<T> | undefined {
    const { subscriber } = this;
    this.subscriber = undefined;
    this.upstream = NO_SUBSCRIPTION;
    this.stopListening?.();
    return subscriber;
  }
}
