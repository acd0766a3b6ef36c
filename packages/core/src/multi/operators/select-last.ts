import { RingBuffer } from '../../base/queues/ring-buffer.js';
import { connect } from '../links/connect.js';
import { EagerRelay } from '../links/queued-relay.js';
import type { Sink, Source } from '../protocol.js';

/** The last `count` items, once the upstream completes. */
export class SelectLast<T> implements Source<T> {
  constructor(
    private readonly upstream: Source<T>,
    private readonly count: number,
  ) {}

  subscribe(downstream: Sink<T>): void {
    connect(this.upstream, new SelectLastSink(downstream, this.count));
  }
}

class SelectLastSink<T> extends EagerRelay<T> {
  private readonly kept = new RingBuffer<T>();

  constructor(
    downstream: Sink<T>,
    private readonly count: number,
  ) {
    super(downstream);
  }

  onItem(item: T): void {
    this.kept.push(item);
    if (this.kept.size > this.count) this.kept.shift();
  }

  override onCompletion(): void {
    while (this.kept.size > 0) this.outlet.emit(this.kept.shift());
    super.onCompletion();
  }
}
