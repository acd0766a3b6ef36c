import { keepOpen } from '../../base/cancellation/responses.js';
import { Waiters } from '../../base/cancellation/waiters.js';
import { markAsShared } from '../../base/errors/own-failures.js';
import { orDefault } from '../../base/time/schedulers.js';
import { SteadyClock } from '../../base/time/steady-clock.js';
import { failed, lazy, react, succeeded, waitFor } from '../node.js';
import type { UniNode } from '../node.js';
import type { UniSink, UniSource } from '../protocol.js';
import { UniRun } from '../run.js';

/** Tells, each time it is asked, whether a result has gone stale. */
export type Expiry = () => boolean;

export function expiryIn(millis: number): Expiry {
  const scheduler = orDefault(undefined);
  const clock = new SteadyClock();
  const start = clock.now(scheduler);
  // A result from what is now the future has an age that nobody can vouch for.
  return () => clock.now(scheduler) - start >= millis || (scheduler.now() < start && millis !== Infinity);
}

/** Gives the expiry of a result as it arrives. Without a rule for failures, they are not kept. */
export interface ExpiryRules<T> {
  ofItem(item: T): Expiry;
  ofFailure: (() => Expiry) | undefined;
}

/** Shares one run of the upstream between all who ask while it runs, and its result until that goes stale. */
export function memoize<T>(upstream: UniNode<T>, rules: ExpiryRules<T>): UniNode<T> {
  let kept: { result: UniNode<T>; isStale: Expiry } | undefined;
  const shared = waitFor(
    new SharedRun(
      react<T, T>(upstream, {
        onItem(item) {
          keepOpen(item);
          kept = { result: succeeded(item), isStale: rules.ofItem(item) };
        },
        onFailure(failure) {
          markAsShared(failure);
          if (rules.ofFailure) kept = { result: failed(failure), isStale: rules.ofFailure() };
        },
      }),
    ),
  );
  return lazy(() => {
    if (kept?.isStale()) kept = undefined;
    return kept?.result ?? shared;
  });
}

interface RunInProgress<T> {
  readonly run: UniRun<T>;
  readonly waiters: Waiters<T>;
}

/**
 * At most one run at a time. It has the context of the subscriber that started it, and stops when the last one leaves.
 */
class SharedRun<T> implements UniSource<T> {
  private current: RunInProgress<T> | undefined = undefined;

  constructor(private readonly shared: UniNode<T>) {}

  subscribe(sink: UniSink<T>): void {
    const isFirst = this.current === undefined;
    const current = (this.current ??= {
      waiters: new Waiters(),
      run: new UniRun<T>(
        {
          onItem: (item) => this.finish().onItem(item),
          onFailure: (failure) => this.finish().onFailure(failure),
        },
        undefined,
        sink.job.context,
      ),
    });
    current.waiters.add(sink);
    sink.onSubscribe({ cancel: this.leave.bind(this, current, sink) });
    if (isFirst) current.run.start(this.shared);
  }

  private leave(current: RunInProgress<T>, sink: UniSink<T>): void {
    current.waiters.delete(sink);
    if (current.waiters.size > 0 || current !== this.current) return;
    this.current = undefined;
    sink.job.adopt(current.run.job);
    current.run.cancel();
  }

  private finish(): Waiters<T> {
    const { waiters } = this.current!;
    this.current = undefined;
    return waiters;
  }
}
