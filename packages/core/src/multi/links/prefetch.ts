import type { Subscription } from '../protocol.js';

/** How far an operator reads ahead, where it must and the user has not said. */
export const DEFAULT_PREFETCH = 128;

/** Keeps a stream up to `size` items ahead of its consumer. It asks in batches, once three quarters are consumed. */
export class Prefetch {
  private consumed = 0;

  constructor(readonly size: number) {}

  onConsumed(subscription: Subscription): void {
    const consumed = ++this.consumed;
    if (consumed < this.size * 0.75) return;
    this.consumed = 0;
    subscription.request(consumed);
  }
}
