import type { Context } from './context.js';

/** The last argument of every callback that starts asynchronous work. */
export interface Scope {
  /** Aborts when that work is cancelled, and never after it has ended. Pass it to `fetch` and the like. */
  readonly signal: AbortSignal;
  /** The subscription's context. */
  readonly context: Context;
}

export class WorkScope implements Scope {
  // An AbortController costs microseconds, so only work that asks for its signal gets one.
  private controller: AbortController | undefined = undefined;
  private aborted = false;

  constructor(readonly context: Context) {}

  get signal(): AbortSignal {
    if (this.controller === undefined) {
      this.controller = new AbortController();
      if (this.aborted) this.controller.abort();
    }
    return this.controller.signal;
  }

  get hasSignal(): boolean {
    return this.controller !== undefined;
  }

  abort(): void {
    this.aborted = true;
    this.controller?.abort();
  }
}
