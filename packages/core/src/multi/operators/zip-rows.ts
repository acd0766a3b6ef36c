import { collected } from '../../base/errors/combine-failures.js';
import { reportDropped } from '../../base/errors/report.js';
import { RingBuffer } from '../../base/queues/ring-buffer.js';
import { connect } from '../links/connect.js';
import { Outlet } from '../links/outlet.js';
import type { Producer } from '../links/outlet.js';
import { PrefetchQueue } from '../links/prefetch-queue.js';
import { DEFAULT_PREFETCH } from '../links/prefetch.js';
import type { Sink, Source } from '../protocol.js';

/** The stack frames that an item takes from a member, through its prefetch queue, into a row. See `Sink.depth`. */
const FRAMES = 6;
/** And those of a combinator's call, which `LatestRows` leaves to the next link. */
const FRAMES_TO_COMBINE = 2;

/** Makes one item of a row. A pair has a function of its own, since an array costs more than the rest of its way through the zip. */
export interface Combinator<R> {
  readonly ofRow: (row: unknown[]) => R;
  readonly ofPair: (first: unknown, second: unknown) => R;
}

/** Reads each member of a zip ahead into a queue. A subclass decides which items make a row. */
abstract class Rows<R> implements Producer {
  protected readonly outlet: Outlet<R>;
  protected readonly inputs: PrefetchQueue<unknown>[];
  private readonly failures: unknown[] = [];

  constructor(
    downstream: Sink<R>,
    width: number,
    private readonly collects: boolean,
    frames = FRAMES,
  ) {
    const { job, depth } = downstream;
    this.outlet = new Outlet(downstream, this);
    this.inputs = Array.from(
      { length: width },
      (_, index) =>
        new PrefetchQueue(job.child(), depth + frames, DEFAULT_PREFETCH, (input) => this.onSignal(input, index)),
    );
  }

  abstract onRequest(): void;
  protected abstract onItem(input: PrefetchQueue<unknown>, index: number): void;
  protected abstract onEnd(input: PrefetchQueue<unknown>, index: number): void;

  start(members: readonly Source<unknown>[]): void {
    this.outlet.open();
    for (let i = 0; i < members.length && !this.outlet.closed; i++) connect(members[i], this.inputs[i]);
  }

  onCancel(): void {
    for (const input of this.inputs) input.cancel();
    for (const failure of this.failures.splice(0)) reportDropped(failure, 'late');
  }

  protected finish(): void {
    if (this.failures.length > 0) this.outlet.stopWith(collected(this.failures.splice(0)));
    else this.outlet.stop();
  }

  private onSignal(input: PrefetchQueue<unknown>, index: number): void {
    if (!input.ended) return this.onItem(input, index);
    const end = input.takeEnd();
    if (end !== 'completion') {
      if (!this.collects || this.outlet.closed) return this.failFast(input, end.failure);
      this.failures.push(end.failure);
    }
    this.onEnd(input, index);
  }

  /** The first failure wins, as in a race, so it does not wait for the clean-ups of the other members. */
  private failFast(failed: PrefetchQueue<unknown>, failure: unknown): void {
    if (!this.outlet.closed) for (const input of this.inputs) if (input !== failed) input.job.detach();
    this.outlet.abort(failure);
  }
}

export class NthRows<R> extends Rows<R> {
  /** How many inputs have no item queued. Counting them saves checking every input for every item. */
  private empty = this.inputs.length;
  private exhausted = false;
  private isLooping = false;

  constructor(
    downstream: Sink<R>,
    width: number,
    collects: boolean,
    private readonly combinator: Combinator<R>,
  ) {
    super(downstream, width, collects, FRAMES + FRAMES_TO_COMBINE);
    if (width === 2) for (const input of this.inputs) input.intercept = (item) => this.takeForPair(input, item);
  }

  onRequest(): void {
    if (this.isLooping) return;
    const { inputs, outlet } = this;
    this.isLooping = true;
    while (this.empty === 0 && outlet.immediateDemand > 0 && !outlet.closed) {
      this.emitRow();
      for (let i = 0; i < inputs.length; i++) inputs[i].replenish();
    }
    this.isLooping = false;
    if (this.exhausted && !outlet.closed) this.finish();
  }

  protected onItem(input: PrefetchQueue<unknown>): void {
    if (input.queue.size === 1 && --this.empty === 0) this.onRequest();
  }

  protected onEnd(input: PrefetchQueue<unknown>): void {
    this.exhausted ||= input.exhausted;
    this.onRequest();
  }

  /** The usual cases of two members: one runs ahead, and each item of the other completes a pair. */
  private takeForPair(input: PrefetchQueue<unknown>, item: unknown): boolean {
    if (input.queue.size > 0) {
      input.queue.push(item);
      return true;
    }
    const { inputs, outlet } = this;
    if (this.empty > 1 || this.isLooping || outlet.immediateDemand === 0 || outlet.closed) return false;
    const { ofPair } = this.combinator;
    this.isLooping = true;
    if (input === inputs[0]) outlet.emitResultOf(ofPair, item, this.take(inputs[1]));
    else outlet.emitResultOf(ofPair, this.take(inputs[0]), item);
    inputs[0].replenish();
    inputs[1].replenish();
    this.isLooping = false;
    if (this.empty === 0 || this.exhausted) this.onRequest();
    return true;
  }

  private emitRow(): void {
    const { inputs, outlet } = this;
    const { ofPair, ofRow } = this.combinator;
    if (inputs.length === 2) return outlet.emitResultOf(ofPair, this.take(inputs[0]), this.take(inputs[1]));
    const row = new Array<unknown>(inputs.length);
    for (let i = 0; i < inputs.length; i++) row[i] = this.take(inputs[i]);
    outlet.emitResultOf((combine, items) => combine(items), ofRow, row);
  }

  private take(input: PrefetchQueue<unknown>): unknown {
    if (input.queue.size === 1) {
      this.empty++;
      this.exhausted ||= input.ended;
    }
    return input.queue.shift();
  }
}

export class LatestRows extends Rows<unknown[]> {
  private readonly latest = new Array<unknown>(this.inputs.length);
  /** The inputs that have not had an item yet. */
  private readonly silent = new Set(this.inputs);
  /** For each row in the outlet's queue, the input whose item caused it. */
  private readonly queuedBy = new RingBuffer<PrefetchQueue<unknown>>();
  private running = this.inputs.length;

  onRequest(): void {}

  onDequeue(): void {
    this.queuedBy.shift().replenish();
  }

  protected onItem(input: PrefetchQueue<unknown>, index: number): void {
    this.latest[index] = input.queue.shift();
    this.silent.delete(input);
    if (this.silent.size > 0 || this.outlet.emit([...this.latest])) input.replenish();
    else this.queuedBy.push(input);
  }

  protected onEnd(input: PrefetchQueue<unknown>): void {
    // With one member that never had an item, there can be no row.
    if (--this.running === 0 || this.silent.has(input)) this.finish();
  }
}
