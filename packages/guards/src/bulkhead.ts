import { RejectedExecutionException, requireCount, requireOptions, requirePositive } from '@mutiny-ts/core/base';
import type { UniNode } from '@mutiny-ts/core/uni';
import { AdmissionQueue } from './admission-queue.js';
import { Guard, quotedName } from './guard.js';

/** The options of a {@link Bulkhead}. */
export interface BulkheadOptions {
  /** What exceptions, events and metrics call it. */
  readonly name?: string;
  /** How many calls may run at once. */
  readonly concurrency: number;
  /** How many more may wait, by default none. */
  readonly queue?: number;
}

/**
 * Limits how many calls run at once, so that one slow service cannot take up all of yours. With a full queue, a call fails
 * with a `RejectedExecutionException`. Any end of a call, a cancel too, frees its place.
 *
 * A guarded call must not make another call through the same bulkhead. Once every place is held by a call that waits in the
 * queue for a second one, they deadlock. Guard either the single calls or the whole operation.
 *
 * @example
 * const database = new Bulkhead({ concurrency: 10, queue: 100 });
 * query.guardedBy(database)
 */
export class Bulkhead extends Guard {
  private readonly admission: AdmissionQueue;
  private taken = 0;

  constructor(options: BulkheadOptions) {
    const call = 'new Bulkhead(options)';
    super(options?.name, call);
    const { concurrency, queue = 0 } = requireOptions(options, ['concurrency', 'queue', 'name'], call);
    requirePositive(concurrency, call, 'concurrency');
    this.admission = new AdmissionQueue(
      this,
      {
        tryTake: () => this.taken < concurrency && ++this.taken > 0,
        giveBack: () => void this.taken--,
        onBlocked() {},
        refusal: () =>
          new RejectedExecutionException(
            `The bulkhead${quotedName(this)} is full: ${concurrency} calls run and ${queue} wait. Try later, or raise its queue`,
          ),
      },
      requireCount(queue, call, 'queue'),
    );
  }

  /** How many calls run now. */
  get running(): number {
    return this.taken;
  }

  /** How many calls wait for a place. They start in order; one that is cancelled leaves at once. */
  get waiting(): number {
    return this.admission.waiters.size;
  }

  /** @internal */
  protect<T>(call: UniNode<T>): UniNode<T> {
    return this.admission.protect(call);
  }

  /** @internal */
  replaceableIn(): number {
    return this.taken === 0 && this.admission.waiters.size === 0 ? 0 : Infinity;
  }
}
