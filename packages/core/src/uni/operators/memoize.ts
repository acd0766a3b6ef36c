import { keepOpen } from '../../base/cancellation/responses.js';
import { Waiters } from '../../base/cancellation/waiters.js';
import { orDefault } from '../../base/time/schedulers.js';
import { failed, lazy, react, succeeded, waitFor } from '../node.js';
import type { UniNode } from '../node.js';
import type { UniSink, UniSource } from '../protocol.js';
import { UniRun } from '../run.js';

/** Tells, each time it is asked, whether a result has gone stale. */
export type Expiry = () => boolean;

export function expiryIn(millis: number): Expiry {
  const scheduler = orDefault(undefined);
  const start = scheduler.now();
  return () => {
    const age = scheduler.now() - start;
    // A clock that was set back must not keep the result for as long as it was set back by.
    return age >= millis || (age < 0 && millis !== Infinity);
  };
}

/** Gives the expiry of a result as it arrives. Without a rule for failures, they are not kept. */
export interface Retention<T> {
  ofItem(item: T): Expiry;
  ofFailure: (() => Expiry) | undefined;
}

/** Shares one run of the upstream between all who ask while it runs, and its result until that goes stale. */
export function memoize<T>(upstream: UniNode<T>, retention: Retention<T>): UniNode<T> {
  let kept: { result: UniNode<T>; isStale: Expiry } | undefined;
  const shared = waitFor(
    new SharedRun(
      react<T, T>(upstream, {
        onItem(item) {
          keepOpen(item);
          kept = { result: succeeded(item), isStale: retention.ofItem(item) };
        },
        onFailure(failure) {
          if (retention.ofFailure) kept = { result: failed(failure), isStale: retention.ofFailure() };
        },
      }),
    ),
  );
  return lazy(() => {
    if (kept?.isStale()) kept = undefined;
    return kept?.result ?? shared;
  });
}

interface Flight<T> {
  readonly run: UniRun<T>;
  readonly waiters: Waiters<T>;
}

/** At most one run at a time. It has the context of the subscriber that started it, and stops when the last one leaves. */
class SharedRun<T> implements UniSource<T> {
  private flight: Flight<T> | undefined = undefined;

  constructor(private readonly shared: UniNode<T>) {}

  subscribe(sink: UniSink<T>): void {
    const isFirst = this.flight === undefined;
    const flight = (this.flight ??= {
      waiters: new Waiters(),
      run: new UniRun<T>(
        {
          onItem: (item) => this.land().onItem(item),
          onFailure: (failure) => this.land().onFailure(failure),
        },
        undefined,
        sink.job.context,
      ),
    });
    flight.waiters.add(sink);
    sink.onSubscribe({ cancel: this.leave.bind(this, flight, sink) });
    if (isFirst) flight.run.start(this.shared);
  }

  private leave(flight: Flight<T>, sink: UniSink<T>): void {
    flight.waiters.delete(sink);
    if (flight.waiters.size > 0 || flight !== this.flight) return;
    this.flight = undefined;
    sink.job.adopt(flight.run.job);
    flight.run.cancel();
  }

  private land(): Waiters<T> {
    const { waiters } = this.flight!;
    this.flight = undefined;
    return waiters;
  }
}
