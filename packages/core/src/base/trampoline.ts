import { captureAsyncContext } from './async-context.js';
import { RingBuffer } from './queues/ring-buffer.js';

/**
 * Keeps nesting off the call stack: a combination of combinations, a request that passes a thousand links. Past
 * `deepest` levels a task is postponed until the stack has unwound to `landing`, which is still before control returns
 * to the event loop. Ordinary chains never get that deep, and pay only for the counter.
 *
 *     if (!nesting.enter()) return nesting.postpone(sameCallAgain);
 *     try { … } finally { nesting.leave(); }
 */
class Nesting {
  private depth = 0;
  private landed = false;
  private readonly postponed = new RingBuffer<() => void>();

  constructor(
    private readonly deepest: number,
    private readonly landing: number,
  ) {}

  enter(): boolean {
    if (this.depth >= this.deepest) return false;
    this.depth++;
    return true;
  }

  leave(): void {
    if (--this.depth === this.landing && !this.landed) this.runPostponed();
  }

  postpone<This, Args extends unknown[]>(task: (this: This, ...args: Args) => void, self: This, ...args: Args): void {
    const own = captureAsyncContext();
    this.postponed.push(() => own.runInAsyncScope(task, self, ...args));
  }

  private runPostponed(): void {
    this.landed = true;
    try {
      while (this.postponed.size > 0) this.postponed.shift()();
    } finally {
      this.landed = false;
    }
  }
}

/** For subscriptions, requests and results. It lands part of the way up, so an endless source below cannot hold it up. */
export const running = new Nesting(96, 32);

/** For cancels. They are counted apart, so that the outermost `cancel()` has reached every source when it returns. */
export const stopping = new Nesting(64, 0);
