import { captureAsyncContext } from './async-context.js';
import { RingBuffer } from './queues/ring-buffer.js';

/**
 * Keeps nesting off the call stack: a combination of combinations, a request that passes a thousand links. Past
 * `maxDepth` levels a task is postponed until the stack has unwound to `resumeAt`, which is still before control returns
 * to the event loop. Ordinary chains never get that deep, and pay only for the counter.
 *
 *     if (!trampoline.enter()) return trampoline.postpone(sameCallAgain);
 *     try { … } finally { trampoline.leave(); }
 */
class Trampoline {
  private depth = 0;
  private isLooping = false;
  private readonly postponed = new RingBuffer<() => void>();

  constructor(
    private readonly maxDepth: number,
    private readonly resumeAt: number,
  ) {}

  enter(): boolean {
    if (this.depth >= this.maxDepth) return false;
    this.depth++;
    return true;
  }

  leave(): void {
    if (--this.depth === this.resumeAt && !this.isLooping) this.runPostponed();
  }

  postpone<This, Args extends unknown[]>(task: (this: This, ...args: Args) => void, self: This, ...args: Args): void {
    const asyncContext = captureAsyncContext();
    this.postponed.push(() => asyncContext.runInAsyncScope(task, self, ...args));
  }

  private runPostponed(): void {
    this.isLooping = true;
    try {
      while (this.postponed.size > 0) this.postponed.shift()();
    } finally {
      this.isLooping = false;
    }
  }
}

/** For subscriptions, requests and results. It lands part of the way up, so an endless source below cannot hold it up. */
export const runTrampoline = new Trampoline(96, 32);

/** For cancels. They are counted apart, so that the outermost `cancel()` has reached every source when it returns. */
export const cancelTrampoline = new Trampoline(64, 0);
