import { abortError } from '../cancellation/abort-error.js';
import type { Job } from '../cancellation/job.js';
import { closeResponse, isClosable, linkSignal } from '../cancellation/responses.js';
import type { Context } from './context.js';

/** The last argument of every callback that starts asynchronous work. Destructure it: a spread leaves `signal` out. */
export interface Scope {
  /**
   * Aborts when that work is cancelled. Pass it to `fetch` and the like. Its reason is an `AbortError`, whose `cause` is the
   * caller's reason or the `TimeoutException`. Once the work has ended it aborts only to close a `Response` that it gave.
   */
  readonly signal: AbortSignal;
  /** The subscription's context. */
  readonly context: Context;
}

/** As many as the largest tuple has. */
const MOST_RESPONSES = 9;

export class WorkScope implements Scope {
  // An AbortController costs microseconds, so only work that asks for its signal gets one.
  private controller: AbortController | undefined = undefined;
  /** The job that was cancelled, which knows the cause. */
  private abortedIn: Job | undefined = undefined;
  /** The Responses that the callback was given, which a cancel closes. */
  private responses: Response[] | undefined = undefined;

  /** A Uni's run nests its scopes. Each one's work has ended once an outcome comes back to its `level` of the stack. */
  constructor(
    readonly context: Context,
    public level: object | undefined = undefined,
    private outer: WorkScope | undefined = undefined,
  ) {}

  get signal(): AbortSignal {
    if (this.controller === undefined) {
      this.controller = new AbortController();
      if (this.abortedIn) this.controller.abort(abortError(this.abortedIn.cause));
    }
    return this.controller.signal;
  }

  get hasSignal(): boolean {
    return this.controller !== undefined;
  }

  /** The callback gets `item` as its argument. */
  receive(item: unknown): this {
    // One scope may serve a loop without end, which must not keep every Response that it has seen.
    if (isClosable(item)) this.responses = [...(this.responses?.slice(1 - MOST_RESPONSES) ?? []), item];
    return this;
  }

  /** The callback's stream emits `item`. If that is what the callback received, it is now somebody else's. */
  passOn(item: unknown): void {
    if (this.responses !== undefined) this.responses = this.responses.filter((response) => response !== item);
  }

  /** The work has ended with `result`. Gives the scope around this one. The user may keep a scope, so it lets go of the run. */
  leave(result: unknown): WorkScope | undefined {
    const { outer, controller } = this;
    if (controller !== undefined) linkSignal(result, controller);
    this.level = this.outer = this.responses = undefined;
    return outer;
  }

  abort(job: Job): void {
    if (this.abortedIn) return;
    const { responses = [] } = this;
    this.abortedIn = job;
    this.controller?.abort(abortError(job.cause));
    for (const response of responses) closeResponse(response, () => abortError(job.cause));
  }
}
