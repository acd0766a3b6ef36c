import { addCleanUpFunction } from '../../base/cancellation/finalizers.js';
import type { Job } from '../../base/cancellation/job.js';
import { cleanUp } from '../../base/errors/report.js';
import { Outlet } from '../links/outlet.js';
import type { Producer } from '../links/outlet.js';
import type { Sink } from '../protocol.js';
import { requireIteratorResult } from './iterator-result.js';
import { RETURN } from './iterator.js';

/** Takes one item from an async iterator for each that is requested, one at a time. */
export class AsyncIteratorPull<T> implements Producer {
  private readonly outlet: Outlet<T>;
  private readonly job: Job;
  private pulling = false;
  /** Whether a `next()` has not settled yet. */
  private isWaiting = false;

  constructor(
    private readonly iterator: AsyncIterator<T>,
    downstream: Sink<T>,
  ) {
    this.job = downstream.job;
    this.outlet = new Outlet(downstream, this);
  }

  start(): void {
    this.outlet.open();
    this.onRequest();
  }

  onRequest(): void {
    if (this.pulling || this.outlet.closed || this.outlet.immediateDemand === 0) return;
    this.pulling = this.isWaiting = true;
    try {
      Promise.resolve(this.iterator.next()).then(this.onResult, this.onFailure);
    } catch (thrown) {
      this.onFailure(thrown);
    }
  }

  onCancel(): void {
    if (!this.isWaiting) return addCleanUpFunction(this.job.child(), RETURN, () => this.iterator.return?.());
    // `return()` waits behind the pending `next()`, which perhaps only a later clean-up can end. So those do not wait for it.
    const ending = cleanUp(() => this.iterator.return?.());
    if (ending) this.job.unfinished.holdUntilSettled(ending);
  }

  private readonly onResult = (result: IteratorResult<T>): void => {
    let done: boolean | undefined;
    let value: T;
    this.isWaiting = false;
    try {
      ({ done, value } = requireIteratorResult(result));
    } catch (thrown) {
      return this.onFailure(thrown);
    }
    if (done) return this.outlet.complete();
    this.outlet.emit(value);
    this.pulling = false;
    this.onRequest();
  };

  private readonly onFailure = (failure: unknown): void => this.outlet.fail(failure);
}
