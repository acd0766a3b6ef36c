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

/** How many Responses a scope remembers: enough for a callback that gets one in each element of the largest tuple. */
const MOST_RESPONSES = 9;

/**
 * The state that only cancellation needs. It is created on first use, since most work never reads its signal and is
 * never cancelled.
 */
class AbortState {
  // An AbortController costs microseconds, so only work that asks for its signal gets one.
  controller: AbortController | undefined = undefined;
  /** The job that was cancelled, which knows the cause. */
  abortedIn: Job | undefined = undefined;
  /** The Responses that the callback was given, which a cancel closes. */
  responses: readonly Response[] = [];

  /** Keeps only the latest few, since one scope may serve an endless loop and would otherwise grow without limit. */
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

  /**
   * The scopes of a Uni's run are nested, and `outer` is the enclosing one. `level` marks a position on the run's
   * stack: when an outcome comes back to it, this scope's work has ended.
   */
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

  /** Notes that the callback gets `item` as its argument. If that is a Response, a cancel will close it. */
  receive(item: unknown): this {
    if (isClosable(item)) (this.state ??= new AbortState()).addResponse(item);
    return this;
  }

  /**
   * Notes that the callback's stream emitted `item`. A Response that is passed on is no longer this scope's to close.
   */
  passOn(item: unknown): void {
    const { state } = this;
    if (state?.responses.length) state.responses = state.responses.filter((response) => response !== item);
  }

  /** The work has ended with `result`. */
  end(result: unknown): void {
    this.state?.end(result);
  }

  /**
   * Ends the work as `end` does, and returns the enclosing scope. It also drops its references to the run, since the
   * user's code may keep the scope for much longer.
   */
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
