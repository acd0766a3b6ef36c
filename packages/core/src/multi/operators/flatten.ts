import { WorkScope } from '../../context/scope.js';
import type { Scope } from '../../context/scope.js';
import { collected } from '../../errors/combine-failures.js';
import { reportDropped } from '../../errors/report.js';
import { connect } from '../../protocol/connect.js';
import type { Sink, Source } from '../../protocol/multi.js';
import { DEFAULT_PREFETCH } from '../../protocol/prefetch.js';
import { QueuedRelay } from '../../protocol/queued-relay.js';
import { ReadySource } from '../../protocol/ready-source.js';
import { RingBuffer } from '../../protocol/ring-buffer.js';
import { UniNode } from '../../uni/node.js';
import { ResultInner, StreamInner } from './flatten-inner.js';
import type { Inner, InnerHost } from './flatten-inner.js';

/** How an item becomes an inner stream or result. */
export interface Mapping<In, Out> {
  mapper(item: In, scope: Scope): unknown;
  /** Interprets what `mapper` returned, or throws. */
  readonly read: (result: unknown, call: string) => Source<Out> | UniNode<Out | null | undefined>;
  readonly call: string;
  /** Whether a null result is an item. */
  readonly keepsNull: boolean;
  readonly collectFailures: boolean;
  /** How many items a merge asks of each inner stream at a time, if the user has said so. */
  readonly requests: number | undefined;
}

/**
 * Up to `concurrency` inners at once, started whatever the demand. Their items leave in order of arrival. Under bounded
 * demand, each inner stream runs `prefetch` items ahead.
 */
export function merge<In, Out>(
  upstream: Source<In>,
  mapping: Mapping<In, Out>,
  concurrency: number,
  prefetch = 1,
): Source<Out> {
  return { subscribe: (downstream) => connect(upstream, new MergeSink(downstream, mapping, concurrency, prefetch)) };
}

/**
 * One inner at a time, which gets the downstream's own demand, so that nothing is buffered. The next one starts when
 * there is demand for it, or, if `eager`, as soon as the last has ended.
 */
export function concatenate<In, Out>(upstream: Source<In>, mapping: Mapping<In, Out>, eager = false): Source<Out> {
  return { subscribe: (downstream) => connect(upstream, new ConcatSink(downstream, mapping, eager)) };
}

/** Starts an inner for each item, and passes on what they give. A subclass decides how demand is shared out. */
export abstract class FlattenSink<In, Out> extends QueuedRelay<In, Out> implements InnerHost<Out> {
  /** The inners that have not ended. Each knows its index, so that it can leave in constant time. */
  protected readonly running: Inner[] = [];
  protected upstreamEnded = false;
  /** The inner behind each item in the outlet's queue. */
  private readonly owners = new RingBuffer<Inner>();
  /** Result inners are used again, which saves two closures for each promise. */
  private readonly spare: ResultInner<Out>[] = [];
  private readonly failures: unknown[] = [];
  /** The scope of the mapper's call, until an inner takes it over. */
  private starting: WorkScope | undefined = undefined;
  private isPouring = false;

  constructor(
    downstream: Sink<Out>,
    protected readonly mapping: Mapping<In, Out>,
  ) {
    super(downstream, 4);
  }

  get keepsNull(): boolean {
    return this.mapping.keepsNull;
  }

  /** What a new inner stream is asked for. */
  abstract firstRequest(isReady: boolean): number;

  /** An inner stream's item has gone downstream. */
  abstract onDelivered(inner: StreamInner<Out>): void;

  /** An inner has ended, and all its items have gone downstream. */
  protected abstract onVacancy(): void;

  onItem(item: In): void {
    const { mapper, read, call } = this.mapping;
    const scope = (this.starting = new WorkScope(this.job.context));
    let inner: Promise<Out> | Source<Out> | UniNode<Out | null | undefined>;
    try {
      const result = mapper(item, scope);
      inner = result instanceof Promise ? result : read(result, call);
    } catch (thrown) {
      this.starting = undefined;
      if (!this.mapping.collectFailures) return this.fail(thrown);
      this.upstream.cancel();
      return this.onFailure(thrown);
    }
    if (inner instanceof Promise) {
      this.starting = undefined;
      this.enlist(this.spare.pop() ?? new ResultInner(this), scope.receive(item)).follow(inner);
    } else if (inner instanceof ReadySource && inner.size <= this.outlet.clearance && this.mayPour()) this.pour(inner);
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
    const inner = this.owners.shift();
    inner.queued--;
    if (inner.index >= 0) inner.onDelivered();
    else if (inner.queued === 0) this.vacate(inner);
  }

  emitFor(inner: Inner, item: Out): boolean {
    if (this.outlet.emit(item)) return true;
    inner.queued++;
    this.owners.push(inner);
    return false;
  }

  /** With `collectFailures`, keeps the failure of an inner or the upstream for the end. Otherwise stops everything. */
  collect(failure: unknown, from: Inner | undefined): void {
    if (this.outlet.closed) return reportDropped(failure, 'late');
    if (this.mapping.collectFailures) return void this.failures.push(failure);
    // It is a race: the failure does not wait for the clean-ups of the other inners.
    for (const inner of this.running) if (inner !== from) inner.detach();
    this.fail(failure);
  }

  onEnded(inner: Inner): void {
    if (inner.index < 0) return;
    const last = this.running.pop()!;
    if (last !== inner) this.running[(last.index = inner.index)] = last;
    inner.index = -1;
    if (this.upstreamEnded) this.endIfDone();
    else if (inner.queued === 0) this.vacate(inner);
  }

  protected override release(): void {
    if (this.starting && !this.isPouring) this.job.unfinished.holdUntilCallbackReturns();
    this.starting?.abort(this.job);
    this.cancelInners();
    for (const failure of this.failures.splice(0)) reportDropped(failure, 'late');
  }

  protected cancelInners(): void {
    const inners = this.running.splice(0);
    // All leave before any is cancelled, since one's clean-up may end another.
    for (const inner of inners) inner.index = -1;
    for (const inner of inners) inner.cancel();
  }

  protected mayPour(): boolean {
    return true;
  }

  private startInner(inner: Source<Out> | UniNode<Out | null | undefined>, item: In, scope: WorkScope): void {
    const isReady = inner instanceof ReadySource;
    this.starting = undefined;
    // An array or a range is no work in progress, so a cancel does not interrupt the mapper.
    if (!isReady) scope.receive(item);
    if (inner instanceof UniNode) this.enlist(this.spare.pop() ?? new ResultInner(this), scope).run(inner);
    else if (!this.outlet.closed) connect(inner, this.enlist(new StreamInner(this, isReady), scope));
  }

  /** An array or a range that fits the demand needs no inner at all. */
  private pour(source: ReadySource<Out>): void {
    this.isPouring = true;
    this.outlet.pour(source, source.size);
    this.isPouring = false;
    this.starting = undefined;
    if (!this.outlet.closed) this.onVacancy();
  }

  protected enlist<I extends Inner>(inner: I, scope: WorkScope): I {
    inner.scope = scope;
    // The mapper may have cancelled. What it started is still followed, so that its failure is not left unhandled.
    if (this.outlet.closed) inner.cancel();
    else inner.index = this.running.push(inner) - 1;
    return inner;
  }

  private vacate(inner: Inner): void {
    if (this.upstreamEnded || this.outlet.closed || inner.cancelled) return;
    if (inner instanceof ResultInner) this.spare.push(inner);
    this.onVacancy();
  }

  private endIfDone(): void {
    if (this.running.length > 0 || this.outlet.closed) return;
    if (this.failures.length > 0) this.outlet.fail(collected(this.failures));
    else this.outlet.complete();
  }
}

export class MergeSink<In, Out> extends FlattenSink<In, Out> {
  constructor(
    downstream: Sink<Out>,
    mapping: Mapping<In, Out>,
    private readonly concurrency: number,
    private readonly prefetch: number,
  ) {
    super(downstream, mapping);
  }

  override onRequest(): void {}

  firstRequest(isReady: boolean): number {
    if (this.mapping.requests !== undefined) return this.mapping.requests;
    if (this.outlet.clearance === Infinity) return Infinity;
    // Reading an array ahead has no effects, and keeps its items together.
    return isReady ? DEFAULT_PREFETCH : this.prefetch;
  }

  onDelivered(inner: StreamInner<Out>): void {
    inner.replenish();
  }

  protected override onOpen(): void {
    this.upstream.request(this.concurrency);
  }

  protected onVacancy(): void {
    this.upstream.request(1);
  }
}

class ConcatSink<In, Out> extends FlattenSink<In, Out> {
  /** Whether an item has been asked for, or its inner is still at work. */
  private occupied = false;

  constructor(
    downstream: Sink<Out>,
    mapping: Mapping<In, Out>,
    private readonly eager: boolean,
  ) {
    super(downstream, mapping);
  }

  override onRequest(n: number): void {
    if (this.running.length > 0) this.running[0].request(n);
    else this.askForNext();
  }

  firstRequest(): number {
    return this.outlet.wanted;
  }

  onDelivered(): void {}

  protected override onOpen(): void {
    this.askForNext();
  }

  protected onVacancy(): void {
    this.occupied = false;
    this.askForNext();
  }

  private askForNext(): void {
    if (this.occupied || !(this.eager || this.outlet.wanted > 0)) return;
    this.occupied = true;
    this.upstream.request(1);
  }
}
