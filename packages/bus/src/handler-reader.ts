import { captureAsyncContext, Context, Job, onAbort, reportDropped, WorkScope } from '@mutiny-ts/core/base';
import type { Scope, Work } from '@mutiny-ts/core/base';
import { asNode } from '@mutiny-ts/core/uni';
import { calls, traceable, TracedRun } from './calling-handler.js';
import type { BusSubscription } from './event-bus.js';
import type { OpenSubscriber, OpenSubscribers } from './open-subscribers.js';
import { NO_EVENT } from './transport.js';
import type { Inbox, Reader } from './transport.js';

/** Feeds one handler from its inbox, one event at a time. */
export class HandlerReader<T> implements Reader, OpenSubscriber {
  private readonly asyncContext = captureAsyncContext();
  private readonly job = new Job(Context.empty(), undefined);
  private inbox!: Inbox<T>;
  private isLooping = false;
  /** The call that is under way, and its Uni if it returned one. */
  private scope: WorkScope | undefined = undefined;
  private run: Work | undefined = undefined;
  private stopListening: (() => void) | undefined = undefined;

  /** `handler` is let go at the end, since the user may keep the subscription for much longer. */
  constructor(
    private handler: ((event: T, scope: Scope) => unknown) | undefined,
    private readonly onError: (failure: unknown, event: unknown) => void,
    private readonly subscribers: OpenSubscribers,
  ) {}

  start(inbox: Inbox<T>, signal: AbortSignal | undefined): BusSubscription {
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
      [Symbol.dispose]: cancel,
    };
  }

  wake(): void {
    if (this.isLooping) return;
    this.isLooping = true;
    void this.asyncContext.runInAsyncScope(this.loop.run, undefined);
  }

  end(): void {
    this.handler = undefined;
    this.stopListening?.();
    this.loop.forget();
    this.subscribers.remove(this);
  }

  skip(failure: unknown, message: unknown): void {
    this.onError(failure, message);
  }

  fail(failure: unknown): void {
    this.abort();
    this.asyncContext.runInAsyncScope(this.onError, undefined, failure, undefined);
  }

  abort(): void {
    if (this.handler === undefined) return;
    this.end();
    if (this.scope) calls.underWay--;
    this.inbox.leave();
    this.run?.cancel();
    this.scope?.abort(this.job);
  }

  private readonly loop = traceable(this, async () => {
    // Gets off the publisher's stack.
    await undefined;
    for (let event = this.next(); event !== NO_EVENT; event = this.next()) {
      try {
        await this.call(event);
      } catch (failure) {
        if (this.handler) this.onError(failure, event);
        else reportDropped(failure, 'late');
      }
      this.scope = this.run = undefined;
      if (this.handler) calls.underWay--;
      this.inbox.done();
    }
    this.isLooping = false;
  });

  private next(): T | typeof NO_EVENT {
    return this.handler ? this.inbox.take() : NO_EVENT;
  }

  private call(event: T): unknown {
    const { handler } = this;
    calls.underWay++;
    calls.onStack = this;
    try {
      const result = handler!(event, (this.scope = new WorkScope(this.job.context)));
      return result instanceof Promise ? result : this.follow(result);
    } finally {
      calls.onStack = undefined;
    }
  }

  /** A Uni is run here, and not by `await`, so that it can be cancelled. */
  private follow(result: unknown): Promise<void> | undefined {
    const node = asNode(result);
    if (node === undefined) return undefined;
    return new Promise((resolve, reject) => {
      const run = new TracedRun({ onItem: () => resolve(), onFailure: reject }, this.job, this.loop);
      this.run = { cancel: () => (run.cancel(), resolve()) };
      if (this.handler === undefined) this.run.cancel();
      run.start(node);
    });
  }
}
