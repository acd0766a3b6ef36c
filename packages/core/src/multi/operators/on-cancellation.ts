import { connect } from '../../protocol/connect.js';
import type { Sink, Source } from '../../protocol/multi.js';
import { Relay } from '../../protocol/relay.js';
import type { UniNode } from '../../uni/node.js';
import { runDetached } from '../../uni/side-run.js';

/** Runs `finalizer` if the stream is cancelled before its end, once the upstream has been told. */
export class OnCancellation<T> implements Source<T> {
  constructor(
    private readonly upstream: Source<T>,
    private readonly finalizer: UniNode<unknown>,
  ) {}

  subscribe(downstream: Sink<T>): void {
    connect(this.upstream, new OnCancellationSink(downstream, this.finalizer));
  }
}

class OnCancellationSink<T> extends Relay<T> {
  constructor(
    downstream: Sink<T>,
    private readonly finalizer: UniNode<unknown>,
  ) {
    super(downstream);
  }

  onItem(item: T): void {
    this.downstream.onItem(item);
  }

  override cancel(): void {
    if (this.closed) return;
    super.cancel();
    runDetached(this.finalizer, this.context);
  }
}
