import { captureAsyncContext } from '../../base/async-context.js';
import { Finalizers } from '../../base/cancellation/finalizers.js';
import { ProducerCall } from '../../base/cancellation/producer-call.js';
import type { Scope } from '../../base/cancellation/scope.js';
import { requireFunction } from '../../base/checks/checks.js';
import type { Context } from '../../base/context/context.js';
import { BackPressureFailure } from '../../base/errors/back-pressure-failure.js';
import { ownFailure } from '../../base/errors/own-failures.js';
import { reportDropped, requireObserver } from '../../base/errors/report.js';
import { overflow } from '../../base/queues/overflow.js';
import { Outlet } from '../links/outlet.js';
import type { Producer } from '../links/outlet.js';
import type { Sink, Source } from '../protocol.js';

/** Lets callback code push into a Multi. Items that were not requested yet wait in a buffer. */
export interface MultiEmitter<T> {
  /** Sends or buffers an item. A full buffer fails the stream at once. Does nothing after the end or a cancel. */
  emit(item: T): MultiEmitter<T>;
  /** Fails the stream, after the buffered items. After the end or a cancel, it goes to the dropped-failure handler. */
  fail(failure: unknown): void;
  /** Completes the stream, after the buffered items. */
  complete(): void;
  /** How many more items the subscriber has requested. */
  requested(): number;
  /** Whether it is of no use to emit any more: the stream was cancelled, or has been ended. */
  isCancelled(): boolean;
  /**
   * Calls `callback` with each request, and now with any demand that is already there. If it throws, the stream fails.
   */
  onRequest(callback: (n: number) => void): MultiEmitter<T>;
  /** Adds a clean-up that runs once, if the stream is cancelled or overflows before the emitter ends it. */
  onCancellation(callback: () => void): MultiEmitter<T>;
  /**
   * Adds a clean-up that runs once: at `complete`, `fail` or a cancel, or now if one of these has happened. After a cancel,
   * later clean-ups wait for a promise that it returns.
   */
  onTermination(callback: () => void): MultiEmitter<T>;
  /** The subscription's context. */
  context(): Context;
}

/**
 * What an emitter does with an item that was not requested: buffer it, drop it, keep only the latest, or fail with a
 * `BackPressureFailure`.
 */
export type EmitterStrategy = 'buffer' | 'drop' | 'latest' | 'error';

/** The size of a source's buffer, and what to tell the user when it is full. */
export interface BufferLimit {
  readonly size: number;
  readonly operator: string;
  readonly remedy: string;
  /** By default `'buffer'`. */
  readonly strategy?: EmitterStrategy;
}

export function emitterLimit(size: number, strategy: EmitterStrategy = 'buffer'): BufferLimit {
  const remedy = 'Emit only while emitter.requested() is above 0, raise bufferSize, or drop items with onOverflow()';
  return { size, operator: 'Multi.createFrom().emitter()', remedy, strategy };
}

function unrequested({ operator }: BufferLimit): BackPressureFailure {
  const remedy = "Emit only while emitter.requested() is above 0, or use a strategy other than 'error'";
  return ownFailure(new BackPressureFailure(`${operator}: an item was emitted that was not requested. ${remedy}`));
}

export class EmitterSource<T> implements Source<T> {
  constructor(
    private readonly producer: (emitter: MultiEmitter<T>, scope: Scope) => unknown,
    private readonly limit: BufferLimit,
  ) {}

  subscribe(downstream: Sink<T>): void {
    const { job } = downstream;
    const call = new ProducerCall(job);
    const emission = new Emission(downstream, call, this.limit);
    if (emission.open()) call.start(this.producer, toEmitter(emission, job.context));
  }
}

class Emission<T> implements Producer {
  readonly finalizers: Finalizers;
  /** Let go at the end, since the user's code may keep the emitter for much longer. */
  outlet: Outlet<T> | undefined;
  cancelled = false;
  private readonly listeners: ((n: number) => void)[] = [];

  constructor(
    downstream: Sink<T>,
    private readonly call: ProducerCall,
    private readonly limit: BufferLimit,
  ) {
    this.finalizers = new Finalizers(downstream.job);
    this.outlet = new Outlet(downstream, this);
  }

  open(): boolean {
    this.outlet!.open();
    return !this.cancelled;
  }

  emit(item: T): void {
    const { outlet, limit } = this;
    if (outlet === undefined) return;
    if (limit.strategy === 'drop' && outlet.wanted <= 0) return;
    if (limit.strategy === 'error' && outlet.wanted <= 0) return outlet.stopWith(unrequested(limit));
    if (limit.strategy === 'latest' && outlet.wanted < 0) outlet.retract();
    if (outlet.emit(item) || !outlet.overflows(limit.size)) return;
    outlet.abort(overflow(limit.operator, limit.size, limit.remedy));
  }

  complete(): void {
    this.close()?.complete();
  }

  fail(failure: unknown): void {
    const outlet = this.close();
    if (outlet) outlet.fail(failure);
    else reportDropped(failure, 'late');
  }

  listen(listener: (n: number) => void): void {
    const wanted = this.outlet?.wanted ?? 0;
    this.listeners.push(listener);
    if (wanted > 0) this.tell(listener, wanted);
  }

  onRequest(n: number): void {
    for (const listener of this.listeners) this.tell(listener, n);
  }

  onCancel(): void {
    if (this.outlet === undefined) return;
    this.cancelled = true;
    this.outlet = undefined;
    this.call.abort();
    this.finalizers.runAfterCancel();
  }

  private tell(listener: (n: number) => void, n: number): void {
    try {
      listener(n);
    } catch (thrown) {
      this.fail(thrown);
    }
  }

  private close(): Outlet<T> | undefined {
    const { outlet } = this;
    this.outlet = undefined;
    this.finalizers.run();
    return outlet;
  }
}

/** The methods are closures, so that they work without `this`: `socket.on('data', emitter.emit)`. */
function toEmitter<T>(emission: Emission<T>, context: Context): MultiEmitter<T> {
  const asyncContext = captureAsyncContext();
  const emitter: MultiEmitter<T> = {
    emit(item) {
      asyncContext.runInAsyncScope(emission.emit, emission, item);
      return emitter;
    },
    fail: (failure) => asyncContext.runInAsyncScope(emission.fail, emission, failure),
    complete: () => asyncContext.runInAsyncScope(emission.complete, emission),
    requested: () => Math.max(0, emission.outlet?.wanted ?? 0),
    isCancelled: () => emission.outlet === undefined,
    onRequest(callback) {
      emission.listen(requireObserver(callback, 'emitter.onRequest(callback)'));
      return emitter;
    },
    onCancellation(callback) {
      requireFunction(callback, 'emitter.onCancellation(callback)');
      return emitter.onTermination(() => emission.cancelled && callback());
    },
    onTermination(callback) {
      emission.finalizers.add(requireFunction(callback, 'emitter.onTermination(callback)'));
      return emitter;
    },
    context: () => context,
  };
  return emitter;
}
