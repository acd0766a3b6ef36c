import type { Context } from '../context/context.js';
import { abortError } from './abort-error.js';
import type { Job } from './job.js';
import { closeResponse, isClosable, linkSignal } from './responses.js';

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

/** What only a cancel needs. Most work never asks for its signal and is never cancelled, and so has none. */
class AbortState {
  // An AbortController costs microseconds, so only work that asks for its signal gets one.
  controller: AbortController | undefined = undefined;
  /** The job that was cancelled, which knows the cause. */
  abortedIn: Job | undefined = undefined;
  /** The Responses that the callback was given, which a cancel closes. */
  responses: readonly Response[] = [];

  /** One scope may serve a loop without end, which must not keep every Response that it has seen. */
  addResponse(response: Response): void {
    this.responses = [...this.responses.slice(1 - MOST_RESPONSES), response];
  }

  end(result: unknown): void {
    if (this.controller !== undefined) linkSignal(result, this.controller);
    this.responses = [];
  }
}

export class WorkScope implements Scope {
  private state: AbortState | undefined = undefined;

  /** A Uni's run nests its scopes. Each one's work has ended once an outcome comes back to its `level` of the stack. */
  constructor(
    readonly context: Context,
    public level: object | undefined = undefined,
    private outer: WorkScope | undefined = undefined,
  ) {}

  get signal(): AbortSignal {
    const state = (this.state ??= new AbortState());
    if (state.controller === undefined) {
      state.controller = new AbortController();
      if (state.abortedIn) state.controller.abort(abortError(state.abortedIn.cause));
    }
    return state.controller.signal;
  }

  get hasSignal(): boolean {
    return this.state?.controller !== undefined;
  }

  /** The callback gets `item` as its argument. */
  receive(item: unknown): this {
    if (isClosable(item)) (this.state ??= new AbortState()).addResponse(item);
    return this;
  }

  /** The callback's stream emits `item`. If that is what the callback received, it is now somebody else's. */
  passOn(item: unknown): void {
    const { state } = this;
    if (state?.responses.length) state.responses = state.responses.filter((response) => response !== item);
  }

  /** The work has ended with `result`. */
  end(result: unknown): void {
    this.state?.end(result);
  }

  /** As `end`, and gives the scope around this one. The user may keep a scope, so it lets go of the run. */
  leave(result: unknown): WorkScope | undefined {
    const { outer } = this;
    this.level = this.outer = undefined;
    this.end(result);
    return outer;
  }

  abort(job: Job): void {
    const state = (this.state ??= new AbortState());
    if (state.abortedIn) return;
    const { controller, responses } = state;
    state.abortedIn = job;
    controller?.abort(abortError(job.cause));
    for (const response of responses) closeResponse(response, () => abortError(job.cause));
  }
}
