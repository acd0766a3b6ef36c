import { WorkScope } from '../../base/cancellation/scope.js';
import { collected } from '../../base/errors/combine-failures.js';
import { reportDropped } from '../../base/errors/report.js';
import { RingBuffer } from '../../base/queues/ring-buffer.js';
import { isPlainPromise } from '../../base/values/shapes.js';
import { UniNode } from '../../uni/node.js';
import { connect } from '../links/connect.js';
import { QueuedRelay } from '../links/queued-relay.js';
import type { Sink, Source } from '../protocol.js';
import { ReadySource } from '../sources/ready-source.js';
import { ResultInner, StreamInner } from './inner.js';
import type { Inner, InnerHost } from './inner.js';
import type { Mapping } from './mappings.js';

/** The stack frames that an item takes from the upstream, through an inner, to the downstream. See `Sink.depth`. */
const FRAMES = 4;

/** Starts an inner for each item, and passes on what they give. A subclass decides how demand is shared out. */
export abstract class FlattenSink<In, Out> extends QueuedRelay<In, Out> implements InnerHost<Out> {
  /** The inners that have not ended. Each knows its index, so that it can leave in constant time. */
  protected readonly running: Inner[] = [];
  protected upstreamEnded = false;
  /** For each item in the outlet's queue, the inner that emitted it. */
  private readonly queuedBy = new RingBuffer<Inner>();
  /** Finished result inners, kept for reuse. That saves creating two closures for each promise. */
  private readonly idleInners: ResultInner<Out>[] = [];
  private readonly failures: unknown[] = [];
  /** The scope of the mapper's call, until an inner takes it over. */
  private starting: WorkScope | undefined = undefined;
  private isEmittingAll = false;

  constructor(
    downstream: Sink<Out>,
    protected readonly mapping: Mapping<In, Out>,
  ) {
    super(downstream, FRAMES);
  }

  get takesEverything(): boolean {
    return false;
  }

  get keepsNull(): boolean {
    return this.mapping.keepsNull;
  }

  /** How many items to request from a new inner stream. `isReady` says that it is an array or a range. */
  abstract firstRequest(isReady: boolean): number;

  /** An inner stream's item has gone downstream. */
  abstract onDelivered(inner: StreamInner<Out>): void;

  /** An inner has ended, and all its items have gone downstream. */
  protected abstract onFreeSlot(): void;

  onItem(item: In): void {
    const { mapper, read, call } = this.mapping;
    const scope = (this.starting = new WorkScope(this.job.context));
    let inner: Promise<Out> | Source<Out> | UniNode<Out | null | undefined>;
    try {
      const result = mapper(item, scope);
      inner = isPlainPromise(result) ? (result as Promise<Out>) : read(result, call);
    } catch (thrown) {
      this.starting = undefined;
      if (!this.mapping.collectFailures) return this.fail(thrown);
      this.upstream.cancel();
      return this.onFailure(thrown);
    }
    if (inner instanceof Promise) {
      this.starting = undefined;
      this.addInner(this.idleInners.pop() ?? new ResultInner(this), scope.receive(item)).follow(inner);
    } else if (inner instanceof ReadySource && inner.size <= this.outlet.immediateDemand && this.mayEmitAll())
      this.emitAll(inner, item, scope);
    else this.startInner(inner, item, scope);
  }

  override onFailure(failure: unknown): void {
    this.upstreamEnded = true;
    this.collect(failure, undefined);
    this.endIfDone();
  }

  override onCompletion(): void {
    this.upstreamEnded = true;
    this.endIfDone();
  }

  onDequeue(): void {
    const inner = this.queuedBy.shift();
    inner.queued--;
    if (inner.index >= 0) inner.onDelivered();
    else if (inner.queued === 0) this.freeSlot(inner);
  }

  emitFor(inner: Inner, item: Out): boolean {
    if (this.outlet.emit(item)) return true;
    inner.queued++;
    this.queuedBy.push(inner);
    return false;
  }

  /** With `collectFailures`, keeps the failure of an inner or the upstream for the end. Otherwise stops everything. */
  collect(failure: unknown, from: Inner | undefined): void {
    if (this.outlet.closed) return reportDropped(failure, 'late');
    if (this.mapping.collectFailures) return void this.failures.push(failure);
    // The first failure wins, as in a race, so it goes downstream without waiting for the other inners' clean-ups.
    for (const inner of this.running) if (inner !== from) inner.detach();
    this.fail(failure);
  }

  onEnded(inner: Inner): void {
    if (inner.index < 0) return;
    const last = this.running.pop()!;
    if (last !== inner) this.running[(last.index = inner.index)] = last;
    inner.index = -1;
    if (this.upstreamEnded) this.endIfDone();
    else if (inner.queued === 0) this.freeSlot(inner);
  }

  protected override release(): void {
    if (this.starting && !this.isEmittingAll) this.job.unfinished.holdUntilCallbackReturns();
    this.starting?.abort(this.job);
    this.cancelInners();
    for (const failure of this.failures.splice(0)) reportDropped(failure, 'late');
  }

  protected cancelInners(): void {
    const inners = this.running.splice(0);
    // Mark all as not running before cancelling any, since the clean-up of one may end another.
    for (const inner of inners) inner.index = -1;
    for (const inner of inners) inner.cancel();
  }

  protected mayEmitAll(): boolean {
    return true;
  }

  private startInner(inner: Source<Out> | UniNode<Out | null | undefined>, item: In, scope: WorkScope): void {
    const isReady = inner instanceof ReadySource;
    this.starting = undefined;
    // An array or a range means that the mapper's work is done, so a cancel must not close a Response that it was
    // given.
    if (!isReady) scope.receive(item);
    if (inner instanceof UniNode) this.addInner(this.idleInners.pop() ?? new ResultInner(this), scope).run(inner);
    else if (!this.outlet.closed) connect(inner, this.addInner(new StreamInner(this, isReady), scope));
  }

  /** Emits a whole array or range at once. It fits the demand, so it needs no inner. */
  private emitAll(source: ReadySource<Out>, item: In, scope: WorkScope): void {
    this.isEmittingAll = true;
    const reached = this.outlet.emitAll(source);
    this.isEmittingAll = false;
    this.starting = undefined;
    if (this.outlet.closed) return;
    if (reached < source.size) this.startInner(source.from(reached), item, scope);
    else this.onEmittedAll();
  }

  protected onEmittedAll(): void {
    this.onFreeSlot();
  }

  protected addInner<I extends Inner>(inner: I, scope: WorkScope): I {
    inner.scope = scope;
    // The mapper may have cancelled. What it started is still followed, so that its failure is not left unhandled.
    if (this.outlet.closed) inner.cancel();
    else inner.index = this.running.push(inner) - 1;
    return inner;
  }

  private freeSlot(inner: Inner): void {
    if (this.upstreamEnded || this.outlet.closed || inner.cancelled) return;
    if (inner instanceof ResultInner) this.idleInners.push(inner);
    this.onFreeSlot();
  }

  private endIfDone(): void {
    if (this.running.length > 0 || this.outlet.closed) return;
    if (this.failures.length > 0) this.outlet.fail(collected(this.failures));
    else this.outlet.complete();
  }
}
