import { connect } from '../links/connect.js';
import { Relay } from '../links/relay.js';
import type { Sink, Source } from '../protocol.js';

/** Completes at the first item that `predicate` rejects, without it. */
export class SelectWhile<T> implements Source<T> {
  constructor(
    private readonly upstream: Source<T>,
    private readonly predicate: (item: T) => unknown,
  ) {}

  subscribe(downstream: Sink<T>): void {
    connect(this.upstream, new SelectWhileSink(downstream, this.predicate));
  }
}

class SelectWhileSink<T> extends Relay<T> {
  constructor(
    downstream: Sink<T>,
    private readonly predicate: (item: T) => unknown,
  ) {
    super(downstream);
  }

  onItem(item: T): void {
    const { predicate } = this;
    let accepted: unknown;
    try {
      accepted = predicate(item);
    } catch (thrown) {
      return this.fail(thrown);
    }
    if (!accepted) this.complete();
    else if (!this.closed) this.downstream.onItem(item);
  }
}
