import type { AsyncContext } from '../../base/async-context.js';

/** What a pauser needs of each subscription that it controls. */
export interface Pausable {
  readonly buffered: number;
  onResume(): void;
  clearBuffer(): void;
}

/** The handle that pauses and resumes a stream, for `multi.pauseDemand().using(pauser)`. It acts on all subscriptions. */
export class DemandPauser {
  /** @internal */
  readonly subscriptions = new Map<Pausable, AsyncContext>();
  /** @internal */
  bound = false;
  private paused = false;

  /** Stops passing demand to the source. Items that were requested before may still come. */
  pause(): void {
    this.paused = true;
  }

  /** Delivers the buffered items, and passes on the demand that was held back. */
  resume(): void {
    this.paused = false;
    for (const [subscription, asyncContext] of this.subscriptions)
      asyncContext.runInAsyncScope(subscription.onResume, subscription);
  }

  /** Whether it is paused now. */
  isPaused(): boolean {
    return this.paused;
  }

  /** Whether it has been given to `pauseDemand().using(pauser)`. It stays so after the stream's end or a cancel. */
  isBound(): boolean {
    return this.bound;
  }

  /** How many items arrived during the pause, and wait for its end. */
  bufferSize(): number {
    return [...this.subscriptions.keys()].reduce((sum, { buffered }) => sum + buffered, 0);
  }

  /** Discards those items. Returns false, and does nothing, unless it is paused. */
  clearBuffer(): boolean {
    if (!this.paused) return false;
    for (const [subscription, asyncContext] of this.subscriptions)
      asyncContext.runInAsyncScope(subscription.clearBuffer, subscription);
    return true;
  }
}
