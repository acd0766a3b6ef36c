import { captureAsyncContext } from './async-context.js';

/**
 * Keeps nesting off the call stack: a combination of combinations, a request that passes a thousand links. Each nested
 * call says what it costs. One that would pass the budget is postponed until the stack has unwound to `resumeAt`, which
 * is still before control returns to the event loop. Ordinary chains never get that deep, and pay only for the counter.
 *
 *     if (!trampoline.enter(cost)) return trampoline.postpone(sameCallAgain);
 *     try { … } finally { trampoline.leave(cost); }
 *
 * Calls keep the order that they would have had on an endless stack. Once one is postponed, so is every later one until
 * the stack has unwound. And what a postponed call postpones in turn runs before those that were waiting behind it.
 */
class Trampoline {
  /** Whether a call was refused, and has yet to run. A loop that makes further calls should postpone its next round. */
  isUnwinding = false;
  private used = 0;
  /** Up to here no call is refused. It is negative while the stack unwinds, so that `enter` needs only one test. */
  private freeUpTo: number;
  private isLooping = false;
  /** In order, the calls that were postponed since the stack last unwound. */
  private readonly postponed: (() => void)[] = [];

  constructor(
    private readonly resumeAt: number,
    private readonly alwaysFree: number,
    private readonly budget: number,
  ) {
    this.freeUpTo = alwaysFree;
  }

  /** Whether a call that is postponed from here would run only after the caller has returned. */
  get isDeep(): boolean {
    return this.used > this.resumeAt || this.isLooping;
  }

  /** `reserve` is what the call will need besides, for work that cannot be postponed. */
  enter(cost: number, reserve = 0): boolean {
    if (this.used > this.freeUpTo && (this.isUnwinding || this.used + reserve > this.budget)) return this.refuse();
    this.used += cost;
    return true;
  }

  leave(cost: number): void {
    this.used -= cost;
    if (this.postponed.length > 0 && !this.isDeep) this.runPostponed();
  }

  postpone<This, Args extends unknown[]>(task: (this: This, ...args: Args) => void, self: This, ...args: Args): void {
    const asyncContext = captureAsyncContext();
    this.postponed.push(() => asyncContext.runInAsyncScope(task, self, ...args));
  }

  private refuse(): false {
    this.isUnwinding = true;
    this.freeUpTo = -1;
    return false;
  }

  private runPostponed(): void {
    const { postponed } = this;
    const stack: (() => void)[] = [];
    this.isLooping = true;
    try {
      for (;;) {
        while (postponed.length > 0) stack.push(postponed.pop()!);
        this.isUnwinding = false;
        this.freeUpTo = this.alwaysFree;
        if (stack.length === 0) return;
        stack.pop()!();
      }
    } finally {
      this.isLooping = false;
      // Only a task that threw leaves any.
      while (stack.length > 0) postponed.push(stack.pop()!);
    }
  }
}

/** How many stack frames the engine may use. Node's stack has room for about 7,500 of their size. */
export const MOST_FRAMES = 5_400;

/**
 * For subscriptions, requests and results, which count in stack frames. It resumes part of the way up, so that an endless
 * source further down the stack cannot hold up what was postponed.
 */
export const runTrampoline = new Trampoline(200, 600, MOST_FRAMES);

/** For cancels, which count 1 each. It resumes at 0, so the outermost `cancel()` has reached every source when it returns. */
export const cancelTrampoline = new Trampoline(0, 63, 63);
