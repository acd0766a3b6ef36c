import { RingBuffer } from '../../base/queues/ring-buffer.js';
import { connect } from '../links/connect.js';
import { QueuedRelay } from '../links/queued-relay.js';
import type { Sink, Source } from '../protocol.js';

/** Arrays of `size` items. A new one begins every `step` items, so they may overlap or leave gaps. */
export class IntoListsBySize<T> implements Source<T[]> {
  constructor(
    private readonly upstream: Source<T>,
    private readonly size: number,
    private readonly step: number,
  ) {}

  subscribe(downstream: Sink<T[]>): void {
    connect(this.upstream, new IntoListsBySizeSink(downstream, this.size, this.step));
  }
}

class IntoListsBySizeSink<T> extends QueuedRelay<T, T[]> {
  /** The arrays that have begun and are not full: the oldest, and those that overlap it. */
  private oldest: T[] | undefined = undefined;
  private readonly younger = new RingBuffer<T[]>();
  /** How many items come before the next array begins. */
  private untilNext = 0;
  private hasRequested = false;

  constructor(
    downstream: Sink<T[]>,
    private readonly size: number,
    private readonly step: number,
  ) {
    super(downstream);
  }

  /** The first batch takes `size` items, and each later one `step` more. */
  override onRequest(n: number): void {
    const first = this.hasRequested ? this.step : this.size;
    this.hasRequested = true;
    this.upstream.request(n === 1 ? first : first + (n - 1) * this.step);
  }

  onItem(item: T): void {
    const { younger } = this;
    if (this.untilNext-- === 0) this.begin();
    const { oldest } = this;
    if (oldest === undefined) return;
    for (let i = 0; i < younger.size; i++) younger.at(i).push(item);
    if (oldest.push(item) === this.size) this.emitOldest();
  }

  override onCompletion(): void {
    while (this.oldest !== undefined) this.emitOldest();
    super.onCompletion();
  }

  private begin(): void {
    this.untilNext = this.step - 1;
    if (this.oldest === undefined) this.oldest = [];
    else this.younger.push([]);
  }

  private emitOldest(): void {
    const { oldest, younger } = this;
    this.oldest = younger.size > 0 ? younger.shift() : undefined;
    this.outlet.emit(oldest!);
  }
}
