import { cleanUp } from '../../errors/report.js';
import { requireStep } from '../../interop/iterator-step.js';
import type { Sink } from '../../protocol/multi.js';
import { Outlet } from '../../protocol/outlet.js';
import type { Producer } from '../../protocol/outlet.js';

/** Takes one item from an iterator for each that is requested, and never looks ahead: `next()` may have effects. */
export class IteratorPull<T> implements Producer {
  private readonly outlet: Outlet<T>;
  private pulling = false;
  private insideNext = false;
  private taken = 0;

  /** `collection`, if there is one, tells by its size that the end has come, without a further `next()`. */
  constructor(
    private readonly iterator: Iterator<T>,
    private readonly collection: { readonly size: number } | undefined,
    downstream: Sink<T>,
  ) {
    this.outlet = new Outlet(downstream, this);
  }

  start(): void {
    this.outlet.open();
    this.onRequest();
  }

  onRequest(): void {
    if (this.pulling) return;
    const { outlet } = this;
    this.pulling = true;
    while (!outlet.closed && (outlet.clearance > 0 || this.seemsExhausted())) this.pull();
    this.pulling = false;
  }

  onCancel(): void {
    // A generator cannot be told to return while it runs. `pull` does it afterwards.
    if (!this.insideNext) cleanUp(() => this.iterator.return?.());
  }

  /** A collection may have changed meanwhile, so `next()` still has the last word. An item that it gives is queued. */
  private seemsExhausted(): boolean {
    return this.collection !== undefined && this.taken >= this.collection.size && this.outlet.queued === 0;
  }

  private pull(): void {
    let done: boolean | undefined;
    let value: T;
    this.insideNext = true;
    try {
      ({ done, value } = requireStep(this.iterator.next()));
    } catch (thrown) {
      return this.outlet.fail(thrown);
    } finally {
      this.insideNext = false;
    }
    this.taken++;
    if (done) this.outlet.complete();
    else if (this.outlet.closed) this.onCancel();
    else this.outlet.emit(value);
  }
}
