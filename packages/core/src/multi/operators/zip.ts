import { collected } from '../../base/errors/combine-failures.js';
import { reportDropped } from '../../base/errors/report.js';
import { RingBuffer } from '../../base/queues/ring-buffer.js';
import { connect } from '../links/connect.js';
import { Outlet } from '../links/outlet.js';
import type { Producer } from '../links/outlet.js';
import { Lane } from '../links/prefetch-queue.js';
import { DEFAULT_PREFETCH } from '../links/prefetch.js';
import type { Gate, Sink, Source } from '../protocol.js';
import { EMPTY } from '../sources/ended.js';
import { ReadySource } from '../sources/ready-source.js';

/** Rows of one item from each member: the nth of each, or with `latest`, the latest of each whenever any emits. */
export function zip(members: readonly Source<unknown>[], latest: boolean, collects: boolean): Source<unknown[]> {
  if (members.length === 0) return EMPTY;
  if (!latest && members.every((member) => member instanceof ReadySource)) return new ReadyRows(members);
  return {
    subscribe: (downstream) => new (latest ? LatestRows : NthRows)(downstream, members.length, collects).start(members),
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
    const { members } = this;
    return members.length === 2
      ? [members[0].at(index), members[1].at(index)]
      : members.map((member) => member.at(index));
  }

  deliver(from: number, to: number, sink: Sink<unknown[]>, gate: Gate): number {
    let i = from;
    while (i < to && !gate.closed) sink.onItem(this.at(i++));
    return i;
  }
}

abstract class Rows implements Producer {
  protected readonly outlet: Outlet<unknown[]>;
  protected readonly lanes: Lane<unknown>[];
  private readonly failures: unknown[] = [];

  constructor(
    downstream: Sink<unknown[]>,
    width: number,
    private readonly collects: boolean,
  ) {
    const { job, depth } = downstream;
    this.outlet = new Outlet(downstream, this);
    this.lanes = Array.from(
      { length: width },
      (_, index) => new Lane(job.child(), depth + 6, DEFAULT_PREFETCH, (lane) => this.onSignal(lane, index)),
    );
  }

  abstract onRequest(): void;
  protected abstract onItem(lane: Lane<unknown>, index: number): void;
  protected abstract onEnd(lane: Lane<unknown>, index: number): void;

  start(members: readonly Source<unknown>[]): void {
    this.outlet.open();
    for (let i = 0; i < members.length && !this.outlet.closed; i++) connect(members[i], this.lanes[i]);
  }

  onCancel(): void {
    for (const lane of this.lanes) lane.cancel();
    for (const failure of this.failures.splice(0)) reportDropped(failure, 'late');
  }

  protected finish(): void {
    if (this.failures.length > 0) this.outlet.stopWith(collected(this.failures.splice(0)));
    else this.outlet.stop();
  }

  private onSignal(lane: Lane<unknown>, index: number): void {
    if (!lane.ended) return this.onItem(lane, index);
    if (lane.hasFailed && (!this.collects || this.outlet.closed)) return this.failFast(lane);
    if (lane.hasFailed) this.failures.push(lane.takeFailure());
    this.onEnd(lane, index);
  }

  /** A member that fails wins a race, so the failure does not wait for the clean-ups of the others. */
  private failFast(failed: Lane<unknown>): void {
    if (!this.outlet.closed) for (const lane of this.lanes) if (lane !== failed) lane.job.detach();
    this.outlet.abort(failed.takeFailure());
  }
}

class NthRows extends Rows {
  /** How many lanes have no item. Counting saves a look at every lane for every item. */
  private empty = this.lanes.length;
  private exhausted = false;
  private draining = false;

  onRequest(): void {
    if (this.draining) return;
    const { lanes, outlet } = this;
    this.draining = true;
    while (this.empty === 0 && outlet.clearance > 0 && !outlet.closed) {
      const row = new Array<unknown>(lanes.length);
      for (let i = 0; i < lanes.length; i++) row[i] = this.take(lanes[i]);
      outlet.emit(row);
      for (let i = 0; i < lanes.length; i++) lanes[i].replenish();
    }
    this.draining = false;
    if (this.exhausted && !outlet.closed) this.finish();
  }

  protected onItem(lane: Lane<unknown>): void {
    if (lane.queue.size === 1 && --this.empty === 0) this.onRequest();
  }

  protected onEnd(lane: Lane<unknown>): void {
    this.exhausted ||= lane.exhausted;
    this.onRequest();
  }

  private take(lane: Lane<unknown>): unknown {
    if (lane.queue.size === 1) {
      this.empty++;
      this.exhausted ||= lane.ended;
    }
    return lane.queue.shift();
  }
}

class LatestRows extends Rows {
  private readonly latest = new Array<unknown>(this.lanes.length);
  /** The lanes that have not had an item yet. */
  private readonly silent = new Set(this.lanes);
  /** The lane behind each row in the outlet's queue. */
  private readonly owners = new RingBuffer<Lane<unknown>>();
  private running = this.lanes.length;

  onRequest(): void {}

  onDequeue(): void {
    this.owners.shift().replenish();
  }

  protected onItem(lane: Lane<unknown>, index: number): void {
    this.latest[index] = lane.queue.shift();
    this.silent.delete(lane);
    if (this.silent.size > 0 || this.outlet.emit([...this.latest])) lane.replenish();
    else this.owners.push(lane);
  }

  protected onEnd(lane: Lane<unknown>): void {
    // With one member that never had an item, there can be no row.
    if (--this.running === 0 || this.silent.has(lane)) this.finish();
  }
}
