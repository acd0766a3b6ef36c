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
  private readonly filling = new RingBuffer<T[]>();
  private seen = 0;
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
    const { filling } = this;
    if (this.seen++ % this.step === 0) filling.push([]);
    for (let i = 0; i < filling.size; i++) filling.at(i).push(item);
    if (filling.size > 0 && filling.at(0).length === this.size) this.outlet.emit(filling.shift());
  }

  override onCompletion(): void {
    while (this.filling.size > 0) this.outlet.emit(this.filling.shift());
    super.onCompletion();
  }
}
