import { collected } from '../../base/errors/combine-failures.js';
import { reportDropped } from '../../base/errors/report.js';
import { RingBuffer } from '../../base/queues/ring-buffer.js';
import { connect } from '../links/connect.js';
import { Outlet } from '../links/outlet.js';
import type { Producer } from '../links/outlet.js';
import { PrefetchQueue } from '../links/prefetch-queue.js';
import { DEFAULT_PREFETCH } from '../links/prefetch.js';
import type { StopFlag, Sink, Source } from '../protocol.js';
import { EMPTY } from '../sources/ended.js';
import { ReadySource } from '../sources/ready-source.js';

/** The stack frames that an item takes from a member, through its prefetch queue, into a row. See `Sink.depth`. */
const FRAMES = 6;

/** Rows of one item from each member: the nth of each, or with `latest`, the latest of each whenever any emits. */
export function zip(members: readonly Source<unknown>[], latest: boolean, collects: boolean): Source<unknown[]> {
  if (members.length === 0) return EMPTY;
  const ready =
    !latest && members.every((member) => member instanceof ReadySource) ? new ReadyRows(members) : undefined;
  return {
    subscribe(downstream) {
      // Short arrays take the plain path, which has read them whole before a handler could change them.
      if (ready && ready.size > DEFAULT_PREFETCH) ready.subscribe(downstream);
      else new (latest ? LatestRows : NthRows)(downstream, members.length, collects).start(members);
    },
  };
}

/** Arrays and ranges can be read by index, which saves a queue for each. */
class ReadyRows extends ReadySource<unknown[]> {
  constructor(private readonly members: readonly ReadySource<unknown>[]) {
    super();
  }

  get size(): number {
    return this.members.reduce((least, { size }) => Math.min(least, size), Infinity);
  }

  at(index: number): unknown[] {
    return this.members.map((member) => member.at(index));
  }

  deliver(from: number, to: number, sink: Sink<unknown[]>, stopFlag: StopFlag): number {
    const [first, second] = this.members;
    let i = from;
    // The sizes are read anew for each row, since a handler may shorten an array.
    if (this.members.length === 2) {
      for (; i < to && i < first.size && i < second.size && !stopFlag.closed; i++)
        sink.onItem([first.at(i), second.at(i)]);
    } else while (i < to && i < this.size && !stopFlag.closed) sink.onItem(this.at(i++));
    return i;
  }
}

abstract class Rows implements Producer {
  protected readonly outlet: Outlet<unknown[]>;
  protected readonly inputs: PrefetchQueue<unknown>[];
  private readonly failures: unknown[] = [];

  constructor(
    downstream: Sink<unknown[]>,
    width: number,
    private readonly collects: boolean,
  ) {
    const { job, depth } = downstream;
    this.outlet = new Outlet(downstream, this);
    this.inputs = Array.from(
      { length: width },
      (_, index) =>
        new PrefetchQueue(job.child(), depth + FRAMES, DEFAULT_PREFETCH, (input) => this.onSignal(input, index)),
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

class NthRows extends Rows {
  /** How many inputs have no item queued. Counting them saves checking every input for every item. */
  private empty = this.inputs.length;
  private exhausted = false;
  private isLooping = false;

  onRequest(): void {
    if (this.isLooping) return;
    const { inputs, outlet } = this;
    this.isLooping = true;
    while (this.empty === 0 && outlet.immediateDemand > 0 && !outlet.closed) {
      const row = new Array<unknown>(inputs.length);
      for (let i = 0; i < inputs.length; i++) row[i] = this.take(inputs[i]);
      outlet.emit(row);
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

  private take(input: PrefetchQueue<unknown>): unknown {
    if (input.queue.size === 1) {
      this.empty++;
      this.exhausted ||= input.ended;
    }
    return input.queue.shift();
  }
}

class LatestRows extends Rows {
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
