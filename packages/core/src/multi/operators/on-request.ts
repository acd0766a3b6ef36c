import type { UniNode } from '../../uni/node.js';
import { SideRuns } from '../../uni/side-run.js';
import { connect } from '../links/connect.js';
import { QueuedRelay } from '../links/queued-relay.js';
import type { Sink, Source } from '../protocol.js';

/** Passes each request on once `action` has ended for it. */
export class OnRequest<T> implements Source<T> {
  constructor(
    private readonly upstream: Source<T>,
    private readonly action: (n: number) => UniNode<unknown>,
  ) {}

  subscribe(downstream: Sink<T>): void {
    connect(this.upstream, new OnRequestSink(downstream, this.action));
  }
}

class OnRequestSink<T> extends QueuedRelay<T> {
  private readonly actions = new SideRuns(this.job, (failure) => this.fail(failure));

  constructor(
    downstream: Sink<T>,
    private readonly action: (n: number) => UniNode<unknown>,
  ) {
    super(downstream);
  }

  onItem(item: T): void {
    this.outlet.emit(item);
  }

  override onRequest(n: number): void {
    this.actions.start(this.action(n), () => this.upstream.request(n));
  }

  protected override release(): void {
    this.actions.cancel();
  }
}
