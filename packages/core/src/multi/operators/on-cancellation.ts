import { runCancel } from '../../base/cancellation/run-cancel.js';
import { addCleanUp } from '../../uni/clean-up.js';
import type { UniNode } from '../../uni/node.js';
import { connect } from '../links/connect.js';
import { Relay } from '../links/relay.js';
import type { Sink, Source } from '../protocol.js';

/** Runs `finalizer` if the stream is cancelled before its end, after the upstream's own clean-ups. */
export class OnCancellation<T> implements Source<T> {
  constructor(
    private readonly upstream: Source<T>,
    private readonly name: string,
    private readonly finalizer: UniNode<unknown>,
  ) {}

  subscribe(downstream: Sink<T>): void {
    connect(this.upstream, new OnCancellationSink(downstream, this.name, this.finalizer));
  }
}

class OnCancellationSink<T> extends Relay<T> {
  constructor(
    downstream: Sink<T>,
    private readonly name: string,
    private readonly finalizer: UniNode<unknown>,
  ) {
    super(downstream, downstream.job.child());
  }

  onItem(item: T): void {
    this.downstream.onItem(item);
  }

  override cancel(): void {
    if (this.closed) return;
    this.closed = true;
    runCancel(this.job, this.stopAndCleanUp, this);
  }

  private stopAndCleanUp(): void {
    this.upstream.cancel();
    addCleanUp(this.job, this.name, this.finalizer);
  }
}
