import { addCleanUpFunction } from '../../base/cancellation/finalizers.js';
import type { Sink } from '../protocol.js';
import { requireIteratorResult } from './iterator-result.js';
import { Pull } from './pull.js';

/** What a warning calls the clean-up. */
export const RETURN = "in an iterator's return(), such as a generator's finally";

/** Takes one item from an iterator for each that is requested, and never looks ahead: `next()` may have effects. */
export class IteratorPull<T> extends Pull<T> {
  /** Set by a cancel from inside `next()`: a generator cannot be told to return while it runs. */
  private afterNext: (() => void) | undefined = undefined;
  private insideNext = false;
  private hasEnded = false;
  private taken = 0;

  /** `collection`, if there is one, tells by its size that the end has come, without a further `next()`. */
  constructor(
    private readonly iterator: Iterator<T>,
    private readonly collection: { readonly size: number } | undefined,
    downstream: Sink<T>,
  ) {
    super(downstream);
  }

  onCancel(): void {
    const job = this.job.child();
    if (this.insideNext) this.afterNext = job.cleanUps.addRunning(undefined);
    addCleanUpFunction(job, RETURN, () => this.hasEnded || this.iterator.return?.());
  }

  protected override shouldPull(): boolean {
    return super.shouldPull() || this.seemsExhausted();
  }

  /** A collection may have changed meanwhile, so `next()` still has the last word. An item that it gives is queued. */
  private seemsExhausted(): boolean {
    return this.collection !== undefined && this.taken >= this.collection.size && this.outlet.queued === 0;
  }

  protected pull(): void {
    let value: T | undefined;
    this.insideNext = true;
    try {
      const result = requireIteratorResult(this.iterator.next());
      if (result.done) this.hasEnded = true;
      else value = result.value;
    } catch (thrown) {
      this.hasEnded = true;
      return this.outlet.fail(thrown);
    } finally {
      this.insideNext = false;
      this.afterNext?.();
    }
    this.taken++;
    if (this.hasEnded) this.outlet.complete();
    else this.outlet.emit(value as T);
  }
}
