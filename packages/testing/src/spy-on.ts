import { advice } from '@mutiny-ts/core/base';
import { connect, Relay } from '@mutiny-ts/core/multi';
import type { Sink } from '@mutiny-ts/core/multi';
import { lazy, react } from '@mutiny-ts/core/uni';
import { Multi, Uni } from '@mutiny-ts/groups';

/** What has happened to a source, over all of its subscriptions. */
export interface Spy {
  /** How often it was subscribed to. Each attempt of a retry counts. */
  subscriptionCount(): number;
  /** How many subscriptions were cancelled before their end. */
  cancellationCount(): number;
  /** How many subscriptions have neither ended nor been cancelled. */
  activeCount(): number;
  /** How many items it has given. */
  itemCount(): number;
  /** How many subscriptions ended with a failure. */
  failureCount(): number;
  /** How many subscriptions completed. A Uni completes with its item. */
  completionCount(): number;
}

/** A Uni that reports what its subscribers did. */
export interface UniSpy<T> extends Uni<T>, Spy {}

/** A Multi that reports what its subscribers did. */
export interface MultiSpy<T> extends Multi<T>, Spy {
  /** The size of each request, in order. */
  requests(): number[];
}

/**
 * Gives a Uni to use in place of `source`. It behaves the same, and counts subscriptions, results and cancels.
 *
 * @example
 * const call = spyOn(flaky);
 * await call.onFailure().retry().atMost(2);
 * expect(call.subscriptionCount()).toBe(3);
 */
export function spyOn<T>(source: Uni<T>): UniSpy<T>;
/** Gives a Multi to use in place of `source`. It behaves the same, and reports subscriptions, signals, requests and cancels. */
export function spyOn<T>(source: Multi<T>): MultiSpy<T>;
export function spyOn<T>(source: Uni<T> | Multi<T>): UniSpy<T> | MultiSpy<T> {
  if (source instanceof Uni) return spyOnUni(source);
  if (source instanceof Multi) return spyOnMulti(source);
  const message = advice(source, 'a Uni or a Multi', 'spyOn(source)');
  throw new TypeError(`${message}. Wrap it with Uni.createFrom() or Multi.createFrom()`);
}

class Tally {
  subscriptions = 0;
  cancellations = 0;
  items = 0;
  failures = 0;
  completions = 0;
  readonly requests: number[] = [];

  readonly spy: Spy = {
    subscriptionCount: () => this.subscriptions,
    cancellationCount: () => this.cancellations,
    activeCount: () => this.subscriptions - this.cancellations - this.failures - this.completions,
    itemCount: () => this.items,
    failureCount: () => this.failures,
    completionCount: () => this.completions,
  };
}

function spyOnUni<T>({ node }: Uni<T>): UniSpy<T> {
  const tally = new Tally();
  const onItem = (): void => {
    tally.items++;
    tally.completions++;
  };
  const watched = react<T, T>(node, {
    onItem,
    onFailure: () => void tally.failures++,
    onCancel: () => void tally.cancellations++,
  });
  const counted = lazy(() => {
    tally.subscriptions++;
    return watched;
  }, node);
  return Object.assign(new Uni(counted), tally.spy);
}

function spyOnMulti<T>({ source }: Multi<T>): MultiSpy<T> {
  const tally = new Tally();
  const watched = new Multi<T>({ subscribe: (downstream) => connect(source, new SpySink(downstream, tally)) });
  return Object.assign(watched, tally.spy, { requests: () => [...tally.requests] });
}

class SpySink<T> extends Relay<T> {
  constructor(
    downstream: Sink<T>,
    private readonly tally: Tally,
  ) {
    super(downstream);
    tally.subscriptions++;
  }

  onItem(item: T): void {
    if (!this.closed) this.tally.items++;
    this.downstream.onItem(item);
  }

  override onFailure(failure: unknown): void {
    if (!this.closed) this.tally.failures++;
    super.onFailure(failure);
  }

  override onCompletion(): void {
    if (!this.closed) this.tally.completions++;
    super.onCompletion();
  }

  override request(n: number): void {
    if (!this.closed) this.tally.requests.push(n);
    super.request(n);
  }

  override cancel(): void {
    if (!this.closed) this.tally.cancellations++;
    super.cancel();
  }
}
