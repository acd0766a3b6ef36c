import type { Scope } from '../../base/cancellation/scope.js';
import { withThrown } from '../../base/errors/combine-failures.js';
import { DEFAULT_BUFFER_LIMIT } from '../../base/queues/overflow.js';
import type { RetryExtras, RetryPolicy } from '../../uni/retry/policy.js';
import { connect } from '../links/connect.js';
import { dropEnd, sendEnd } from '../links/end.js';
import type { End } from '../links/end.js';
import { NO_SUBSCRIPTION } from '../protocol.js';
import type { Sink, Source } from '../protocol.js';
import { Deferred } from '../sources/deferred.js';
import { EmitterSource } from '../sources/emitter.js';
import type { MultiEmitter } from '../sources/emitter.js';
import { orFail, RetrySink } from './retry.js';

/** Makes the stream whose items allow retries, from the stream of failures. */
export type Triggers = (failures: Source<unknown>, scope: Scope) => Source<unknown>;

const LIMIT = {
  size: DEFAULT_BUFFER_LIMIT,
  operator: 'retry().when(triggers)',
  remedy: 'Consume the stream of failures, or do not subscribe to it',
};

/** Retries once for each item of the triggers, and ends as soon as they end, in the same way. */
export function retryWhen<T>(upstream: Source<T>, policy: RetryPolicy, triggers: Triggers): Source<T> {
  return {
    subscribe: (downstream) =>
      orFail(downstream, () => new RetryWhenSink(downstream, upstream, policy))?.startWith(triggers),
  };
}

class RetryWhenSink<T> extends RetrySink<T> {
  private triggers = NO_SUBSCRIPTION;
  private readonly listeners = new Set<MultiEmitter<unknown>>();
  /** The failure that waits for a trigger. */
  private pending: { failure: unknown } | undefined = undefined;
  /** The triggers' end, held until the attempt that they allowed last has been started. */
  private ending: End | undefined = undefined;
  private readonly onRetry: RetryExtras['onRetry'];

  constructor(downstream: Sink<T>, source: Source<T>, policy: RetryPolicy) {
    // It is the trigger that decides on a retry, so the observer is told then.
    super(downstream, source, policy.with({ onRetry: undefined }));
    this.onRetry = policy.extras.onRetry;
  }

  startWith(triggers: Triggers): void {
    this.outlet.open();
    const failures = new EmitterSource((listener) => this.listen(listener), LIMIT);
    connect(new Deferred((scope) => triggers(failures, scope)), {
      job: this.job,
      depth: this.depth,
      onSubscribe: (subscription) => {
        this.triggers = subscription;
        if (this.outlet.closed) subscription.cancel();
        else if (this.pending) subscription.request(1);
      },
      onItem: () => this.onTrigger(),
      onFailure: (failure) => this.end({ failure }),
      onCompletion: () => this.end('completion'),
    });
    this.switchTo(this.source);
  }

  override switchTo(source: Source<T>): void {
    super.switchTo(source);
    const { ending } = this;
    if (this.isLooping || this.outlet.closed || !ending) return;
    this.ending = undefined;
    sendEnd(ending, this);
  }

  protected override onPaused(failure: unknown): void {
    this.pending = { failure };
    for (const listener of [...this.listeners]) listener.emit(failure);
    this.triggers.request(1);
  }

  protected override release(): void {
    super.release();
    this.triggers.cancel();
    dropEnd(this.ending);
    this.ending = undefined;
  }

  private listen(listener: MultiEmitter<unknown>): void {
    for (const earlier of this.listeners) if (earlier.isCancelled()) this.listeners.delete(earlier);
    this.listeners.add(listener);
    if (this.pending) listener.emit(this.pending.failure);
  }

  private onTrigger(): void {
    const { failure } = this.pending!;
    this.pending = undefined;
    try {
      this.onRetry?.({ failure, retry: this.rounds.retries - 1, delay: this.rounds.lastDelay });
    } catch (thrown) {
      return this.fail(withThrown(failure, thrown));
    }
    this.switchTo(this.source);
  }

  private end(ending: End): void {
    if (this.isLooping) this.ending = ending;
    else sendEnd(ending, this);
  }
}
