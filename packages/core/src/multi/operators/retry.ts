import type { RetryPolicy } from '../../uni/retry/policy.js';
import { RetryRounds } from '../../uni/retry/rounds.js';
import { isUnrecoverable } from '../links/connect.js';
import { Switch } from '../links/switch.js';
import type { Sink, Source } from '../protocol.js';
import { Failed } from '../sources/ended.js';

/** Subscribes to the upstream anew after a failure, as the policy says. */
export function retryStream<T>(upstream: Source<T>, policy: RetryPolicy): Source<T> {
  return {
    subscribe: (downstream) => orFail(downstream, () => new RetrySink(downstream, upstream, policy))?.start(upstream),
  };
}

/** Making a retry's sink may read the user's clock. If that throws, the stream fails. */
export function orFail<S>(downstream: Sink<never>, create: () => S): S | undefined {
  try {
    return create();
  } catch (thrown) {
    new Failed(() => thrown).subscribe(downstream);
    return undefined;
  }
}

export class RetrySink<T> extends Switch<T> {
  protected readonly rounds: RetryRounds;

  constructor(
    downstream: Sink<T>,
    protected readonly source: Source<T>,
    protected readonly policy: RetryPolicy,
  ) {
    super(downstream);
    this.rounds = new RetryRounds(policy);
  }

  override onItem(item: T): void {
    if (this.policy.extras.resetOnItem) this.rounds.reset();
    this.outlet.emit(item);
  }

  override onFailure(failure: unknown): void {
    if (isUnrecoverable(failure)) return super.onFailure(failure);
    this.wait(this.rounds.pauseAfter(failure), () => this.onPaused(failure));
  }

  override onCancel(): void {
    super.onCancel();
    this.rounds.onCancel(this.job);
  }

  protected onPaused(_failure: unknown): void {
    this.switchTo(this.source);
  }
}
