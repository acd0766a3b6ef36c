import { captureAsyncContext } from '../base/async-context.js';
import { onAbort } from '../base/cancellation/abort-listeners.js';
import type { RunHandle } from '../base/cancellation/cancellable.js';
import { Job } from '../base/cancellation/job.js';
import { keepOpen } from '../base/cancellation/responses.js';
import { Stopped } from '../base/cancellation/stopped.js';
import { advice, isPositive } from '../base/checks/checks.js';
import { Context, requireContext } from '../base/context/context.js';
import type { RunOptions } from '../base/context/run-options.js';
import { reportRejection, reportUnhandled } from '../base/errors/report.js';
import { hasMethod } from '../base/values/shapes.js';
import { connectChain } from './links/connect.js';
import { dropEnd } from './links/end.js';
import type { End } from './links/end.js';
import { NO_SUBSCRIPTION } from './protocol.js';
import type { Sink, Source, Subscription } from './protocol.js';
import { Failed } from './sources/ended.js';
import type { ReactiveStreamsSubscriber, Subscriber } from './subscriber.js';

export type AnySubscriber<T> = Subscriber<T> | ReactiveStreamsSubscriber<T>;

/** Where a Multi meets the user's code. */
export function subscribeToMulti<T>(
  source: Source<T>,
  given: AnySubscriber<T>,
  options: RunOptions,
  call = 'subscribe(subscriber)',
): RunHandle {
  const subscriber = toSubscriber(given, call);
  const context = requireContext(options.context ?? subscriber.context?.() ?? Context.empty(), call);
  const edge = new Edge(subscriber, context, false);
  edge.start(source, options);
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

/**
 * Stands between the user's subscriber and the links. Links trust their neighbours, so the subscriber's mistakes
 * (invalid demand, exceptions) are handled here.
 */
export class Edge<T> implements Sink<T>, Subscription, RunHandle {
  readonly job: Job;
  readonly depth = 0;
  /** Whoever requests or cancels, the chain's callbacks see the subscriber's async context. */
  private readonly asyncContext = captureAsyncContext();
  private upstream = NO_SUBSCRIPTION;
  private stopListening: (() => void) | undefined = undefined;
  /** Whether an `interruption` has to wait: `onSubscribe` is still to come, or the subscriber is handling a signal. */
  private busy = true;
  /**
   * A failure that the edge raises itself, for an abort or invalid demand. `isDue` is false while a graceful abort
   * waits for the work to stop.
   */
  private interruption: { readonly failure: unknown; isDue: boolean } | undefined = undefined;
  /** The stream's end, while it waits for clean-ups. */
  private heldEnd: End | undefined = undefined;
  private stopping: Stopped | undefined = undefined;

  /**
   * `subscriber` is dropped when the stream ends or is cancelled. `isLoop` marks a `for await` loop. If its stream
   * ends early, the end is held until the clean-ups are done. A loop also requests from its own async context, so no
   * context switch is needed for each item.
   */
  constructor(
    private subscriber: Subscriber<T> | undefined,
    context: Context,
    private readonly isLoop: boolean,
  ) {
    this.job = new Job(context, undefined);
  }

  get stopped(): Promise<void> {
    return (this.stopping ??= new Stopped(this.job, this.subscriber === undefined)).promise;
  }

  start(source: Source<T>, { signal, graceful = false }: RunOptions): void {
    if (signal?.aborted) source = new Failed(() => signal.reason);
    else if (signal) this.stopListening = onAbort(signal, () => this.interrupt(signal.reason, graceful));
    connectChain(source, this);
  }

  onSubscribe(subscription: Subscription): void {
    if (this.subscriber === undefined || this.interruption) subscription.cancel();
    else this.upstream = subscription;
    try {
      reportRejection(this.subscriber?.onSubscribe(this));
    } catch (thrown) {
      this.crash(thrown);
    }
    this.idle();
  }

  onItem(item: T): void {
    this.busy = true;
    keepOpen(item);
    try {
      reportRejection(this.subscriber?.onItem(item));
    } catch (thrown) {
      this.crash(thrown);
    }
    this.idle();
  }

  onFailure(failure: unknown): void {
    this.onEnd({ failure });
  }

  onCompletion(): void {
    this.onEnd('completion');
  }

  request(n: number): void {
    if (!isPositive(n)) this.interrupt(badDemand(n), false);
    else if (this.busy || this.isLoop) this.upstream.request(n);
    else this.asyncContext.runInAsyncScope(this.upstream.request, this.upstream, n);
  }

  cancel(): void {
    const { upstream } = this;
    this.close();
    this.asyncContext.runInAsyncScope(upstream.cancel, upstream);
  }

  [Symbol.dispose](): void {
    this.cancel();
  }

  private onEnd(end: End): void {
    if (!this.isLoop || !this.job.isCleaningUp) return this.sendEnd(end);
    this.heldEnd = end;
    this.job.cleanUps.whenIdle(() => {
      this.heldEnd = undefined;
      this.sendEnd(end);
    });
  }

  private sendEnd(end: End): void {
    const subscriber = this.close();
    if (subscriber === undefined) return dropEnd(end);
    try {
      if (end === 'completion') reportRejection(subscriber.onCompletion());
      else reportRejection(subscriber.onFailure(end.failure));
    } catch (thrown) {
      reportUnhandled(thrown);
    }
  }

  private dropHeldEnd(): void {
    const { heldEnd } = this;
    if (heldEnd === undefined) return;
    this.heldEnd = undefined;
    this.job.cleanUps.removeListener();
    dropEnd(heldEnd);
  }

  private interrupt(failure: unknown, graceful: boolean): void {
    if (this.subscriber === undefined || this.interruption) return;
    const interruption = (this.interruption = { failure, isDue: false as boolean });
    const send = (): void => {
      interruption.isDue = true;
      if (!this.busy) this.idle();
    };
    this.job.cause = failure;
    this.dropHeldEnd();
    this.upstream.cancel();
    if (graceful) this.job.unfinished.whenEmpty(send);
    else send();
  }

  private idle(): void {
    const { interruption } = this;
    this.busy = false;
    if (interruption?.isDue && this.subscriber !== undefined) this.sendEnd({ failure: interruption.failure });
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
    this.stopping?.onEnd();
    this.dropHeldEnd();
    return subscriber;
  }
}
