import { captureAsyncContext } from '../async-context.js';
import type { AsyncContext } from '../async-context.js';

export interface Waiter<T> {
  onItem(item: T): void;
  onFailure(failure: unknown): void;
}

/** All who wait for one result. Each may leave, and gets the result in its own async context, in order of arrival. */
export class Waiters<T> implements Waiter<T> {
  private readonly waiting = new Map<Waiter<T>, AsyncContext>();

  get size(): number {
    return this.waiting.size;
  }

  add(waiter: Waiter<T>): void {
    this.waiting.set(waiter, captureAsyncContext());
  }

  delete(waiter: Waiter<T>): void {
    this.waiting.delete(waiter);
  }

  onItem(item: T): void {
    for (const [waiter, asyncContext] of this.waiting) asyncContext.runInAsyncScope(waiter.onItem, waiter, item);
  }

  onFailure(failure: unknown): void {
    for (const [waiter, asyncContext] of this.waiting) asyncContext.runInAsyncScope(waiter.onFailure, waiter, failure);
  }
}
