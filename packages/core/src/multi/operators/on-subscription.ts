import { isPositive } from '../../base/checks/checks.js';
import type { UniNode } from '../../uni/node.js';
import { badDemand } from '../edge.js';
import { Switch } from '../links/switch.js';
import type { Sink, Source, Subscription } from '../protocol.js';

/** Runs `action` before it subscribes to the upstream. */
export class OnSubscription<T> implements Source<T> {
  constructor(
    private readonly upstream: Source<T>,
    private readonly action: (subscription: Subscription) => UniNode<unknown>,
  ) {}

  subscribe(downstream: Sink<T>): void {
    const sink = new OnSubscriptionSink(downstream);
    sink.outlet.open();
    const handle: Subscription = { request: (n) => sink.readAhead(n), cancel: () => sink.outlet.cancel() };
    sink.wait(this.action(handle), () => sink.switchTo(this.upstream));
  }
}

class OnSubscriptionSink<T> extends Switch<T> {
  private ahead = 0;

  /** What the user's callback requests was not asked for by the subscriber, so those items may have to wait. */
  readAhead(n: number): void {
    if (!isPositive(n)) return this.fail(badDemand(n));
    this.ahead += n;
    this.upstream.request(n);
  }

  override onSubscribe(subscription: Subscription): void {
    super.onSubscribe(subscription);
    if (this.ahead > 0) subscription.request(this.ahead);
  }

  override onItem(item: T): void {
    this.buffer(item, 'onSubscription()', 'Leave the requests to the subscriber');
  }
}
