import { BackOff, parseRetryAfter, RejectedExecutionException, TimeoutException, Uni } from '@mutiny-ts/groups';
import type { Guard, Multi, MultiRetry, RateLimiter, UniRetry } from '@mutiny-ts/groups';
import { behindGuards } from './behind-guards.js';
import { closeBody, startOfBody } from './body.js';
import { encodingOf } from './headers.js';
import { HttpError } from './http-error.js';
import { isTransient } from './is-transient.js';
import type { Policy } from './policy.js';
import type { PreparedRequest } from './prepared-request.js';
import { failsOnAbort, untilAborted } from './until-aborted.js';
import { withAwaiters } from './with-awaiters.js';

/** How much of a failed response's body is kept, and how many milliseconds it may take. */
const ERROR_BODY_BYTES = 8_192;
const ERROR_BODY_MILLIS = 1_000;

/** How one ending treats a response. */
export interface Reading<T> {
  /** Whether the caller takes the response as it is: a redirect is then no failure, and its signal must outlast the run. */
  readonly isHandedOver?: boolean;
  /** Reads a successful response, within the attempt's timeout. */
  read(response: Response): Uni<T>;
}

/** What a stream tells its retries. */
export interface StreamState {
  /** Whether it may go on after it has emitted. */
  readonly resumes: boolean;
  /** The wait that the server has asked for, in place of the back-off. */
  serverDelay(): number | undefined;
}

/** The attempts of one run of a request: each under its timeout and guards, and all under the retry policy. */
export class Attempts {
  constructor(
    private readonly request: PreparedRequest,
    private readonly policy: Policy,
  ) {}

  /** One attempt. `headers` are read when it starts. */
  once<T>(headers: Headers, { read, isHandedOver }: Reading<T>): Uni<T> {
    const { request } = this;
    const { fetch, timeout, guards } = this.policy;
    const send = (signal: AbortSignal): Promise<Response> => {
      const either = isHandedOver && request.signal ? AbortSignal.any([signal, request.signal]) : signal;
      return fetch(request.href, request.initOfAttempt(headers, either));
    };
    // The body of a failure is read outside the timeout, or a slow one would turn a 400 into a timeout, which is retried.
    const readInTime = (response: Response): Uni<Uni<T>> =>
      response.ok || (isHandedOver && response.status < 400)
        ? read(response).map((result) => Uni.createFrom().item(() => result))
        : Uni.createFrom().item(this.failWith(response));

    // prettier-ignore
    const attempt = Uni.createFrom().promise(({ signal }) => send(signal))
      .onCancellation().releaseLateItem(closeBody)
      .chain(readInTime)
      .ifNoItem().after(timeout).failWith(() => this.timedOut())
      .chain((rest) => rest);
    return guards.length === 0 ? attempt : this.afterAnyPause(behindGuards(attempt, guards));
  }

  retried<T>(attempt: Uni<T>): Uni<T> {
    const { backOff, retries } = this.policy;
    if (!this.request.isRepeatable) return untilAborted(attempt, this.request.signal);
    const retry = attempt.onFailure(isTransient).retry();
    // The branches look alike, but each calls another overload.
    const waiting = typeof backOff === 'number' ? retry.withBackOff(backOff) : retry.withBackOff(backOff);
    return untilAborted(this.limited(waiting.withRetryAfter(retryAfter)).atMost(retries), this.request.signal);
  }

  retriedStream<T>(attempt: Multi<T>, { resumes, serverDelay }: StreamState): Multi<T> {
    const { backOff, retries } = this.policy;
    const { isRepeatable, signal } = this.request;
    const ownDelay = typeof backOff === 'number' ? BackOff.geometric(backOff, 2) : backOff;
    let hasEmitted = false;
    // prettier-ignore
    const retry = attempt
      .invoke(() => (hasEmitted = true))
      .onFailure((failure) => isRepeatable && (resumes || !hasEmitted) && isTransient(failure)).retry()
        // The server's wait is given as a floor, so that jitter never shortens it.
        .withBackOff((state) => (serverDelay() === undefined ? ownDelay(state) : 0))
        .withJitter(typeof backOff === 'number' ? 0.5 : 0)
        .withRetryAfter((failure) => retryAfter(failure) ?? serverDelay());
    const stream = this.limited(resumes ? retry.resetOnItem() : retry).atMost(retries);
    return signal ? stream.select().until(failsOnAbort(signal)) : stream;
  }

  private limited<R extends UniRetry<unknown> | MultiRetry<unknown>>(retry: R): R {
    const { within, budget } = this.policy;
    return (budget ? retry.withBudget(budget) : retry).within(within) as R;
  }

  private failWith(response: Response): Uni<never> {
    const { status, headers } = response;
    if (status === 429) this.pauseLimiters(parseRetryAfter(headers.get('retry-after')));
    return startOfBody(response, ERROR_BODY_BYTES, Math.min(ERROR_BODY_MILLIS, this.policy.timeout)).map((bytes) => {
      // As a stream, so that a character which the limit has cut in two is left out.
      const body = new TextDecoder(encodingOf(response)).decode(bytes, { stream: true });
      throw withAwaiters(new HttpError({ ...this.request.name, status, headers, body }));
    });
  }

  private pauseLimiters(millis: number | undefined): void {
    if (!millis) return;
    const { guards, within } = this.policy;
    for (const guard of guards as readonly (Guard & Partial<Pick<RateLimiter, 'pauseFor'>>)[]) {
      guard.pauseFor?.(Math.min(millis, within, Number.MAX_SAFE_INTEGER));
    }
  }

  /** A paused limiter with no room in its queue refuses the attempt. Nothing was sent, so it waits, and uses up no retry. */
  private afterAnyPause<T>(attempt: Uni<T>): Uni<T> {
    // prettier-ignore
    return attempt
      .onFailure((failure) => pauseLeft(failure) !== undefined).retry()
        .withRetryAfter(pauseLeft)
        .within(this.policy.within)
        .indefinitely();
  }

  private timedOut(): TimeoutException {
    const { method, url } = this.request.name;
    return withAwaiters(
      new TimeoutException(`${method} ${url} took longer than its timeout, ${this.policy.timeout} ms`),
    );
  }
}

function retryAfter(failure: unknown): number | undefined {
  return failure instanceof HttpError ? parseRetryAfter(failure.headers.get('retry-after')) : undefined;
}

function pauseLeft(failure: unknown): number | undefined {
  return failure instanceof RejectedExecutionException ? failure.retryAfter : undefined;
}
