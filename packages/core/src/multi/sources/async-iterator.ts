import { addCleanUpFunction } from '../../base/cancellation/finalizers.js';
import { cleanUp } from '../../base/errors/report.js';
import { timeSlice } from '../../base/time/time-slice.js';
import type { Sink } from '../protocol.js';
import { requireIteratorResult } from './iterator-result.js';
import { RETURN } from './iterator.js';
import { Pull } from './pull.js';

/** Takes one item from an async iterator for each that is requested, one at a time. */
export class AsyncIteratorPull<T> extends Pull<T> {
  constructor(
    private readonly iterator: AsyncIterator<T>,
    downstream: Sink<T>,
  ) {
    super(downstream);
  }

  protected pull(): void {
    this.isPending = true;
    try {
      Promise.resolve(this.iterator.next()).then(this.onResult, this.onRejected);
    } catch (thrown) {
      this.onFailure(thrown);
    }
  }

  onCancel(): void {
    if (!this.isPending) return addCleanUpFunction(this.job.child(), RETURN, () => this.iterator.return?.());
    // `return()` waits for the pending `next()`, and that may end only through a later clean-up. To avoid a deadlock,
    // later clean-ups do not wait for `return()`.
    const ending = cleanUp(() => this.iterator.return?.());
    if (ending) this.job.unfinished.holdUntilSettled(ending);
  }

  private readonly onResult = (result: IteratorResult<T>): void => {
    if (timeSlice.isOver()) timeSlice.afterTurn(this.deliver, this, result);
    else this.deliver(result);
  };

  private deliver(result: IteratorResult<T>): void {
    let done: boolean | undefined;
    let value: T;
    this.isPending = false;
    try {
      ({ done, value } = requireIteratorResult(result));
    } catch (thrown) {
      return this.onFailure(thrown);
    }
    if (done) return this.outlet.complete();
    this.outlet.emit(value);
    this.onRequest();
  }

  private readonly onRejected = (failure: unknown): void => {
    if (timeSlice.isOver()) timeSlice.afterTurn(this.onFailure, this, failure);
    else this.onFailure(failure);
  };

  private onFailure(failure: unknown): void {
    this.outlet.fail(failure);
  }
}
