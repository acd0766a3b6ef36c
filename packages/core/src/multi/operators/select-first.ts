import { connect } from '../links/connect.js';
import { Relay } from '../links/relay.js';
import type { Sink, Source, Subscription } from '../protocol.js';
import { EMPTY } from '../sources/ended.js';

/** The first `count` items. It never asks the upstream for more than that. */
export class SelectFirst<T> implements Source<T> {
  constructor(
    private readonly upstream: Source<T>,
    private readonly count: number,
  ) {}

  subscribe(downstream: Sink<T>): void {
    connect(this.upstream, new SelectFirstSink(downstream, this.count));
  }
}

class SelectFirstSink<T> extends Relay<T> {
  private unrequested: number;

  constructor(
    downstream: Sink<T>,
    private remaining: number,
  ) {
    super(downstream);
    this.unrequested = remaining;
  }

  override onSubscribe(subscription: Subscription): void {
    if (this.remaining > 0) return super.onSubscribe(subscription);
    subscription.cancel();
    EMPTY.subscribe(this.downstream);
  }

  override request(n: number): void {
    const allowed = Math.min(n, this.unrequested);
    if (allowed === 0) return;
    this.unrequested = allowed === Infinity ? 0 : this.unrequested - allowed;
    this.upstream.request(allowed);
  }

  onItem(item: T): void {
    const isLast = --this.remaining === 0;
    this.downstream.onItem(item);
    if (isLast) this.complete();
  }
}
