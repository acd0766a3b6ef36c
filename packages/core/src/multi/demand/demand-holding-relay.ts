import { QueuedRelay } from '../links/queued-relay.js';

/** A link that holds the downstream's demand back, and lets it through to the upstream when a subclass says so. */
export abstract class DemandHoldingRelay<T> extends QueuedRelay<T> {
  /** Demand that has not been passed on. */
  protected held = 0;
  /** Demand that has been passed on, and not met yet. */
  protected outstanding = 0;

  /** Decides how much of `held` to let through now. */
  protected abstract regulate(): void;

  override onRequest(n: number): void {
    this.held += n;
    this.regulate();
  }

  onItem(item: T): void {
    this.outstanding--;
    this.outlet.emit(item);
  }

  protected letThrough(n: number): void {
    if (n === 0) return;
    this.held = n === Infinity ? 0 : this.held - n;
    this.outstanding += n;
    this.upstream.request(n);
  }
}
