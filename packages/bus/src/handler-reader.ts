import {
  captureAsyncContext,
  Context,
  describe,
  Job,
  onAbort,
  reportDropped,
  timeSlice,
  WorkScope,
} from '@mutiny-ts/core/base';
import type { Scope, TracedRun, Work } from '@mutiny-ts/core/base';
import { asNode, RetryRounds } from '@mutiny-ts/core/uni';
import type { RetryPolicy } from '@mutiny-ts/core/uni';
import { BusClosed } from './bus-closed.js';
import { HandlerCalls } from './calling-handler.js';
import { Envelope } from './envelope.js';
import type { HandlerSubscription } from './event-bus.js';
import type { OpenSubscriber, OpenSubscribers } from './open-subscribers.js';
import type { EventCheck } from './schemas.js';
import type { SubscriberEvents } from './subscriber-events.js';
import { NO_EVENT, Undeliverable } from './transport.js';
import type { Inbox, Reader } from './transport.js';

/** What a subscription does besides calling its handler. */
export interface HandlingRules<T> {
  readonly check: EventCheck<T> | undefined;
  readonly retry: RetryPolicy | undefined;
  /** Resolves once the dead letter is stored. */
  readonly publishDeadLetter: ((givenUp: Undeliverable) => Promise<void>) | undefined;
  /** Whether a publish can wait for a handler, so that it has to know which one it comes from. */
  readonly mayDeadlock: boolean;
  /** Whether events that it leaves are kept for a later subscriber. */
  readonly isDurable: boolean;
  readonly events: SubscriberEvents;
}

/** Feeds one handler from its inbox, one event at a time. An event is retried and given up before the next is taken. */
export class HandlerReader<T> implements Reader, OpenSubscriber {
  private readonly asyncContext = captureAsyncContext();
  private readonly job = new Job(Context.empty(), undefined);
  private readonly calls = new HandlerCalls(this);
  private inbox!: Inbox<T>;
  private isLooping = false;
  /** The call that is under way, and the Uni that is waited for: the call's, or the pause before a retry. */
  private scope: WorkScope | undefined = undefined;
  private run: Work | undefined = undefined;
  /** The span of the event in hand, which covers its retries. */
  private span: TracedRun | undefined = undefined;
  /** Set by `finish`, and called when the loop has stopped. */
  private onFinished: (() => void) | undefined = undefined;
  private finishing: Promise<void> | undefined = undefined;
  private stopListening: (() => void) | undefined = undefined;

  /** `handler` is let go at the end, since the user may keep the subscription for much longer. */
  constructor(
    private handler: ((event: T, scope: Scope) => unknown) | undefined,
    private readonly rules: HandlingRules<T>,
    private readonly onError: (failure: unknown, event: unknown, becomesDeadLetter?: boolean) => void,
    private readonly subscribers: OpenSubscribers,
  ) {}

  start(inbox: Inbox<T>, signal: AbortSignal | undefined): HandlerSubscription {
    const cancel = (): void => this.abort();
    this.inbox = inbox;
    this.subscribers.add(this);
    if (signal?.aborted) cancel();
    else if (signal) this.stopListening = onAbort(signal, cancel);
    this.wake();
    return {
      ready: inbox.ready,
      get dropped() {
        return inbox.dropped;
      },
      cancel,
      finish: () => this.finish(),
      [Symbol.dispose]: cancel,
    };
  }

  wake(): void {
    if (this.isLooping) return;
    this.isLooping = true;
    void this.asyncContext.runInAsyncScope(this.loop, undefined);
  }

  end(): void {
    this.handler = undefined;
    this.stopListening?.();
    this.subscribers.remove(this);
  }

  report(failure: unknown, message: unknown): void {
    this.asyncContext.runInAsyncScope(this.onError, undefined, failure, message);
  }

  fail(failure: unknown): void {
    this.abort();
    this.report(failure, undefined);
  }

  abort(): void {
    if (this.handler === undefined) return;
    this.end();
    this.calls.end();
    this.span?.end('cancel');
    this.inbox.leave();
    this.run?.cancel();
    this.scope?.abort(this.job);
  }

  private finish(): Promise<void> {
    this.finishing ??= new Promise((resolve) => (this.onFinished = () => (this.abort(), resolve())));
    if (!this.isLooping) this.onFinished!();
    return this.finishing;
  }

  private readonly loop = this.calls.named(async () => {
    const { check, events } = this.rules;
    // Gets off the publisher's stack.
    await undefined;
    for (let taken = this.next(); taken !== NO_EVENT; taken = this.next()) {
      this.span = events.startSpan(taken);
      const arrived = taken instanceof Envelope ? taken.event : taken;
      const event = check && !(arrived instanceof Undeliverable) ? await check(arrived) : arrived;
      let isSettled = true;
      if (event instanceof Undeliverable) isSettled = await this.giveUp(event);
      else {
        try {
          await this.call(event);
          this.onHandled();
        } catch (failure) {
          isSettled = await this.retry(event, taken instanceof Envelope ? taken.given : taken, failure);
        }
      }
      this.span = undefined;
      // A call that was cancelled may have stopped half way.
      this.inbox.done(isSettled && this.handler !== undefined);
      if (timeSlice.isOver()) await timeSlice.turn;
    }
    this.isLooping = false;
    this.onFinished?.();
  });

  private next(): T | Envelope<T> | Undeliverable | typeof NO_EVENT {
    return this.handler && !this.finishing ? this.inbox.take() : NO_EVENT;
  }

  private call(event: T): unknown {
    const { handler } = this;
    if (handler === undefined) return undefined;
    const scope = (this.scope = new WorkScope(this.job.context));
    return this.asCall(() => {
      const result = handler(event, scope);
      return result instanceof Promise ? result : this.follow(result);
    });
  }

  private asCall<R>(task: () => R): R {
    const { span } = this;
    const traced = span ? () => span.inside(task) : task;
    return this.rules.mayDeadlock ? this.calls.start(traced) : traced();
  }

  private onHandled(): void {
    this.endCall();
    if (this.handler === undefined) return;
    this.span?.end('success');
    this.rules.events.onHandled();
  }

  private endCall(): void {
    this.scope = this.run = undefined;
    this.calls.end();
  }

  /** Goes on after the first failure. Gives whether the event was settled: handled after all, or given up. */
  private async retry(event: T, given: unknown, failure: unknown): Promise<boolean> {
    const rounds = this.rules.retry && new RetryRounds(this.rules.retry);
    for (let attempts = 1; ; attempts++) {
      this.endCall();
      // No retry can mend this, and no later event would fare better. Where the group outlasts the bus, they stay with it.
      const isClosed = failure instanceof BusClosed;
      if (isClosed && this.rules.isDurable && this.handler) {
        this.onError(failure, event);
        this.abort();
        return false;
      }
      try {
        if (rounds && this.handler && !isClosed) await this.asCall(() => this.follow(rounds.pauseAfter(failure)));
        else throw failure;
      } catch (last) {
        this.endCall();
        return this.giveUp(new Undeliverable(given, last, attempts));
      }
      this.endCall();
      if (this.handler === undefined) {
        this.inbox.giveBack?.();
        return this.giveUp(new Undeliverable(given, failure, attempts));
      }
      try {
        await this.call(event);
        this.onHandled();
        return true;
      } catch (next) {
        failure = next;
      }
    }
  }

  /** Gives whether the event was settled, which it is not if its dead letter could not be stored. */
  private async giveUp(givenUp: Undeliverable): Promise<boolean> {
    const { publishDeadLetter } = this.rules;
    if (this.handler === undefined) {
      reportDropped(givenUp.failure, 'late');
      return false;
    }
    this.span?.end('failure', givenUp.failure);
    this.rules.events.onGivenUp(givenUp);
    this.onError(givenUp.failure, givenUp.event, publishDeadLetter !== undefined);
    try {
      if (publishDeadLetter) await this.asCall(() => publishDeadLetter(givenUp));
      return true;
    } catch (cause) {
      const failure = new Error(`The dead letter of an event could not be stored: ${describe(cause)}`, { cause });
      this.onError(failure, givenUp.event);
      return false;
    } finally {
      this.endCall();
    }
  }

  /** A Uni is run here, and not by `await`, so that it can be cancelled. */
  private follow(result: unknown): Promise<void> | undefined {
    const node = asNode(result);
    if (node === undefined) return undefined;
    return new Promise((resolve, reject) => {
      const run = this.calls.newRun({ onItem: () => resolve(), onFailure: reject }, this.job);
      this.run = { cancel: () => (run.cancel(), resolve()) };
      if (this.handler === undefined) this.run.cancel();
      run.start(node);
    });
  }
}
