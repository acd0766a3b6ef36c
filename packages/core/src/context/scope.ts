import type { Context } from './context.js';

/** The last argument of every callback that starts asynchronous work. Destructure it: a spread leaves `signal` out. */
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

  /** A Uni's run nests its scopes. Each one's work has ended once an outcome comes back to its `level` of the stack. */
  constructor(
    readonly context: Context,
    public level: object | undefined = undefined,
    private outer: WorkScope | undefined = undefined,
  ) {}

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

  /** Gives the scope around this one. The user may keep a scope for good, so it lets go of the run. */
  leave(): WorkScope | undefined {
    const { outer } = this;
    this.level = this.outer = undefined;
    return outer;
  }

  abort(): void {
    this.aborted = true;
    this.controller?.abort();
  }
}
