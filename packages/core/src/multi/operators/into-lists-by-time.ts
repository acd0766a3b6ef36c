import type { Work } from '../../base/cancellation/cancellable.js';
import { RingBuffer } from '../../base/queues/ring-buffer.js';
import { connect } from '../links/connect.js';
import { LinkScheduler } from '../links/link-scheduler.js';
import { QueuedRelay } from '../links/queued-relay.js';
import type { Sink, Source } from '../protocol.js';

/**
 * Arrays that close at `size` items, or `millis` after their first. At most `size` items are held in all, so a slow
 * subscriber slows the upstream down. With `emitsEmpty`, the time runs from the previous batch instead.
 */
export class IntoListsByTime<T> implements Source<T[]> {
  constructor(
    private readonly upstream: Source<T>,
    readonly size: number,
    readonly millis: number,
    readonly emitsEmpty: boolean,
  ) {}

  subscribe(downstream: Sink<T[]>): void {
    connect(this.upstream, new IntoListsByTimeSink(downstream, this));
  }
}

class IntoListsByTimeSink<T> extends QueuedRelay<T, T[]> {
  private batch: T[] = [];
  /** The length of each batch in the outlet's queue. */
  private readonly lengths = new RingBuffer<number>();
  private timer: Work | undefined = undefined;

  constructor(
    downstream: Sink<T[]>,
    private readonly rule: IntoListsByTime<T>,
  ) {
    super(downstream);
  }

  override onRequest(): void {}

  onItem(item: T): void {
    if (this.batch.push(item) === this.rule.size) this.seal();
    else if (this.timer === undefined) this.startClock();
  }

  onDequeue(): void {
    this.makeRoom(this.lengths.shift());
  }

  override onCompletion(): void {
    if (this.batch.length > 0) this.seal();
    super.onCompletion();
  }

  protected override onOpen(): void {
    if (this.rule.emitsEmpty) this.startClock();
    this.upstream.request(this.rule.size);
  }

  protected override release(): void {
    this.timer?.cancel();
    this.timer = undefined;
  }

  private startClock(): void {
    this.timer = new LinkScheduler(this.outlet).schedule(() => this.seal(), this.rule.millis);
  }

  private seal(): void {
    const { batch, outlet } = this;
    // Read now, since the subscriber may change the array.
    const { length } = batch;
    this.batch = [];
    this.release();
    if (this.rule.emitsEmpty) this.startClock();
    // Empty batches are not kept for a slow subscriber, or they would pile up without end.
    if (length === 0 && outlet.wanted <= 0) return;
    if (outlet.emit(batch)) this.makeRoom(length);
    else this.lengths.push(length);
  }

  private makeRoom(delivered: number): void {
    if (delivered > 0) this.upstream.request(delivered);
  }
}
