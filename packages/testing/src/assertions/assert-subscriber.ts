import { equal, isObject, isPositive, requireContext, requireCount, requirePositive } from '@mutiny-ts/core/base';
import { Context } from '@mutiny-ts/groups';
import type { ClassOf, Duration, ReactiveStreamsSubscriber, Subscriber, Subscription } from '@mutiny-ts/groups';
import type { Expected } from './expected.js';
import { show } from './show.js';
import { countOfItems, SignalChecker } from './signal-checker.js';

/**
 * Records the signals of a Multi, or of any Reactive Streams publisher, and asserts on them. A failed assertion shows
 * every signal. Once the source has broken the protocol, every assertion fails.
 *
 * @example
 * Multi.createFrom().range(0, 5).subscribe().withSubscriber(AssertSubscriber.create(2))
 *   .assertItems(0, 1).assertNotTerminated()
 *   .request(3).assertCompleted();
 */
export class AssertSubscriber<T> implements Subscriber<T>, ReactiveStreamsSubscriber<T> {
  private readonly checker = new SignalChecker<T>('Multi');
  private readonly log = this.checker.log;
  private subscription: Subscription | undefined = undefined;

  /** `earlyDemand` is what was requested before there was a subscription. */
  private constructor(
    private earlyDemand: number,
    private readonly ownContext: Context,
  ) {}

  /** A subscriber for one subscription. It starts by requesting `requested` items, by default none. */
  static create<T = unknown>(requested?: number, context?: Context): AssertSubscriber<T>;
  /** The same, with the context first. */
  static create<T = unknown>(context: Context, requested?: number): AssertSubscriber<T>;
  static create<T>(first?: number | Context, second?: number | Context): AssertSubscriber<T> {
    const call = 'AssertSubscriber.create(requested, context)';
    const [requested = 0, context = Context.empty()] = isObject(first) ? [second, first] : [first, second];
    // The checks vouch for the casts.
    return new AssertSubscriber(requireCount(requested as number, call), requireContext(context as Context, call));
  }

  /** Requests `n` more items, now or once subscribed. A subscription also gets an invalid `n`, to test its answer. */
  request(n: number): this {
    if (this.subscription === undefined) this.earlyDemand += requirePositive(n, 'request(n)');
    else {
      this.log.request(n);
      this.subscription.request(n);
    }
    return this;
  }

  /** Cancels, now or once subscribed. */
  cancel(): this {
    this.log.cancel();
    this.subscription?.cancel();
    this.checker.changed();
    return this;
  }

  /** A copy of the items so far. */
  getItems(): T[] {
    return [...this.log.items];
  }

  /** The failure, or `null` if there is none. */
  getFailure(): unknown {
    return this.log.failure;
  }

  /** The latest item, or `null` if there is none. */
  getLastItem(): T | null {
    const { items } = this.log;
    return items.length > 0 ? items[items.length - 1] : null;
  }

  /** Whether `cancel()` has been called. */
  isCancelled(): boolean {
    return this.log.cancelled;
  }

  /** Whether the stream has completed. */
  hasCompleted(): boolean {
    return this.log.end === 'completion';
  }

  /** Asserts that the latest item is this one. It is compared by structure. */
  assertLastItem(expected: Expected<T>): this {
    const hasItem = this.log.items.length > 0;
    const last = this.getLastItem();
    this.checker.assert(
      hasItem && equal(last, expected),
      () => `the last item ${show(expected)}`,
      () => (hasItem ? `it was ${show(last)}` : 'got no item'),
    );
    return this;
  }

  /** Asserts that exactly these items have come, in this order. They are compared by structure. */
  assertItems(...expected: Expected<T>[]): this {
    const { items } = this.log;
    const index = items.findIndex((item, i) => i < expected.length && !equal(item, expected[i]));
    this.checker.assert(
      index < 0 && items.length === expected.length,
      () => (expected.length === 0 ? 'no items' : `the items ${show(expected)}`),
      () =>
        index < 0
          ? `got ${countOfItems(items.length)}`
          : `the one at index ${index} was ${show(items[index])}, not ${show(expected[index])}`,
    );
    return this;
  }

  /** Asserts that no item has come. */
  assertHasNotReceivedAnyItem(): this {
    return this.assertItems();
  }

  /** Asserts that the stream has completed. */
  assertCompleted(): this {
    this.checker.assert(this.log.end === 'completion', () => 'completion');
    return this;
  }

  /** Asserts that the stream has failed with an instance of `type`, whose message contains `messagePart`. */
  assertFailedWith(type: ClassOf<unknown>, messagePart?: string): this {
    this.checker.assertFailedWith(type, messagePart);
    return this;
  }

  /** Asserts that the stream has neither completed nor failed. */
  assertNotTerminated(): this {
    this.checker.assert(this.log.end === undefined, () => 'no end yet');
    return this;
  }

  /**
   * Waits until `n` items have come in all. It requests none. Rejects if there are more already, if the stream ends or is
   * cancelled with fewer, or after `timeout` of real time, by default 3 seconds.
   */
  awaitItems(n: number, timeout?: Duration): Promise<this> {
    const call = 'awaitItems(n, timeout)';
    const { items } = this.log;
    const expected = countOfItems(requireCount(n, call));
    if (items.length <= n) return this.until(() => items.length >= n, expected, call, timeout);
    return new Promise(() =>
      this.checker.assert(
        false,
        () => expected,
        () => `got ${items.length} already`,
      ),
    );
  }

  /** Requests one item, and waits for the next. Rejects as {@link awaitNextItems} does. */
  awaitNextItem(timeout?: Duration): Promise<this> {
    return this.next(1, 1, 'awaitNextItem(timeout)', timeout);
  }

  /**
   * Requests `request` items, by default `n`, and waits for `n` more than it has now. Rejects if the stream ends or is
   * cancelled with fewer, or after `timeout` of real time, by default 3 seconds.
   */
  awaitNextItems(n: number, request?: number, timeout?: Duration): Promise<this>;
  /** The same, with a timeout such as `'1s'`. A number in its place is the request. */
  awaitNextItems(n: number, timeout: Exclude<Duration, number>): Promise<this>;
  awaitNextItems(n: number, second: Duration = n, timeout?: Duration): Promise<this> {
    const call = 'awaitNextItems(n, request, timeout)';
    requirePositive(n, call);
    if (typeof second !== 'number') return this.next(n, n, call, second);
    return this.next(n, requireCount(second, call, 'request'), call, timeout);
  }

  /** Asserts that the source has called `onSubscribe`. */
  assertSubscribed(): this {
    this.checker.assertSubscribed();
    return this;
  }

  /** Asserts that the source has not called `onSubscribe`. */
  assertNotSubscribed(): this {
    this.checker.assertNotSubscribed();
    return this;
  }

  /** Asserts that the source has ended, with or without a failure. A cancel is no end. */
  assertTerminated(): this {
    this.checker.assertTerminated();
    return this;
  }

  /** Waits for `onSubscribe`. Rejects on a cancel before it, or after `timeout` of real time, by default 3 seconds. */
  awaitSubscription(timeout?: Duration): Promise<this> {
    return this.checker.awaitSubscription(timeout).then(() => this);
  }

  /** Waits for completion. Rejects on a failure or a cancel, or after `timeout` of real time, by default 3 seconds. */
  awaitCompletion(timeout?: Duration): Promise<this> {
    return this.until(() => this.log.end === 'completion', 'completion', 'awaitCompletion(timeout)', timeout);
  }

  /** Waits for a failure. Rejects on completion or a cancel, or after `timeout` of real time, by default 3 seconds. */
  awaitFailure(timeout?: Duration): Promise<this> {
    return this.checker.awaitFailure(timeout).then(() => this);
  }

  /** The context that it gives the subscription. */
  context(): Context {
    return this.ownContext;
  }

  /** Called by the source. Passes on the requests, or the cancel, made so far. */
  onSubscribe(subscription: Subscription): void {
    this.log.onSubscribe();
    if (this.subscription !== undefined || this.log.cancelled) subscription.cancel();
    else {
      this.subscription = subscription;
      if (isPositive(this.earlyDemand)) this.request(this.earlyDemand);
    }
    this.checker.changed();
  }

  /** Called by the source with each item. */
  onItem(item: T): void {
    this.log.onItem(item);
    this.checker.changed();
  }

  /** Called by the source when it fails. */
  onFailure(failure: unknown): void {
    this.log.onFailure(failure);
    this.checker.changed();
  }

  /** Called by the source when it completes. */
  onCompletion(): void {
    this.log.onCompletion();
    this.checker.changed();
  }

  /** The Reactive Streams name of {@link onItem}. */
  onNext(item: T): void {
    this.onItem(item);
  }

  /** The Reactive Streams name of {@link onFailure}. */
  onError(failure: unknown): void {
    this.onFailure(failure);
  }

  /** The Reactive Streams name of {@link onCompletion}. */
  onComplete(): void {
    this.onCompletion();
  }

  /**
   * Waits for the items from `start` up to `end`. More may have come.
   *
   * @internal
   */
  async awaitSlice(start: number, end: number, timeout: Duration | undefined): Promise<T[]> {
    const { items } = this.log;
    await this.until(() => items.length >= end, `at least ${countOfItems(end)}`, 'verify(timeout)', timeout);
    return items.slice(start, end);
  }

  private next(n: number, request: number, call: string, timeout: Duration | undefined): Promise<this> {
    const { items } = this.log;
    const target = items.length + n;
    const arrived = this.until(() => items.length >= target, `${countOfItems(n)} more`, call, timeout);
    if (request > 0) this.request(request);
    return arrived;
  }

  private until(holds: () => boolean, expected: string, call: string, timeout: Duration | undefined): Promise<this> {
    return this.checker.until(holds, expected, call, timeout).then(() => this);
  }
}
