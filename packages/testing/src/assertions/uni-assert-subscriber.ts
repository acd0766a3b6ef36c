import { equal, requireContext } from '@mutiny-ts/core/base';
import { Context } from '@mutiny-ts/groups';
import type { Cancellable, ClassOf, Duration, UniSubscriber } from '@mutiny-ts/groups';
import type { Expected } from './expected.js';
import { show } from './show.js';
import { SignalChecker } from './signal-checker.js';

/** One thing that passed between a Uni and a {@link UniAssertSubscriber}. */
export type UniSignal<T> =
  | { readonly type: 'subscription' }
  | { readonly type: 'item'; readonly item: T }
  | { readonly type: 'failure'; readonly failure: unknown }
  | { readonly type: 'cancellation' };

/**
 * Records the result of a Uni, and asserts on it. A failed assertion shows every signal.
 *
 * @example
 * const subscriber = fetchUser(7).subscribe().withSubscriber(UniAssertSubscriber.create());
 * (await subscriber.awaitItem()).assertItem({ id: 7, name: 'Customer 7' });
 */
export class UniAssertSubscriber<T> implements UniSubscriber<T> {
  private readonly checker = new SignalChecker<T>('Uni');
  private readonly log = this.checker.log;
  private readonly signals: UniSignal<T>[] = [];
  private subscription: Cancellable | undefined = undefined;

  private constructor(private readonly ownContext: Context) {}

  /** A subscriber for one subscription. */
  static create<T = unknown>(context = Context.empty()): UniAssertSubscriber<T> {
    return new UniAssertSubscriber(requireContext(context, 'UniAssertSubscriber.create(context)'));
  }

  /** Cancels, now or once subscribed. */
  cancel(): this {
    this.signals.push({ type: 'cancellation' });
    this.log.cancel();
    this.subscription?.cancel();
    this.checker.changed();
    return this;
  }

  /** The item, or `null` if there is none. */
  getItem(): T | null {
    return this.log.items.length > 0 ? this.log.items[0] : null;
  }

  /** The failure, or `null` if there is none. */
  getFailure(): unknown {
    return this.log.failure;
  }

  /** A copy of the signals so far, and of its own cancels, in order. */
  getSignals(): UniSignal<T>[] {
    return [...this.signals];
  }

  /** Asserts that the Uni has failed, with whatever failure. */
  assertFailed(): this {
    this.checker.assert(this.log.end === 'failure', () => 'a failure');
    return this;
  }

  /** Asserts that the Uni has given this item. It is compared by structure. */
  assertItem(expected: Expected<T>): this {
    const { end, items } = this.log;
    this.checker.assert(end === 'item' && equal(items[0], expected), () => `the item ${show(expected)}`);
    return this;
  }

  /** Asserts that the Uni has given an item, whichever. */
  assertCompleted(): this {
    this.checker.assert(this.log.end === 'item', () => 'an item');
    return this;
  }

  /** Asserts that the Uni has failed with an instance of `type`, whose message contains `messagePart`. */
  assertFailedWith(type: ClassOf<unknown>, messagePart?: string): this {
    this.checker.assertFailedWith(type, messagePart);
    return this;
  }

  /** Asserts that there is neither an item nor a failure. */
  assertNotTerminated(): this {
    this.checker.assert(this.log.end === undefined, () => 'no result yet');
    return this;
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

  /** Waits for the item. Rejects on a failure or a cancel, or after `timeout` of real time, by default 3 seconds. */
  awaitItem(timeout?: Duration): Promise<this> {
    return this.checker.until(() => this.log.end === 'item', 'an item', 'awaitItem(timeout)', timeout).then(() => this);
  }

  /** Waits for a failure. Rejects on an item or a cancel, or after `timeout` of real time, by default 3 seconds. */
  awaitFailure(timeout?: Duration): Promise<this> {
    return this.checker.awaitFailure(timeout).then(() => this);
  }

  /** The context that it gives the subscription. */
  context(): Context {
    return this.ownContext;
  }

  /** Called by the Uni before it starts. Passes on a cancel that came earlier. */
  onSubscribe(subscription: Cancellable): void {
    this.signals.push({ type: 'subscription' });
    this.log.onSubscribe();
    if (this.subscription !== undefined || this.log.cancelled) subscription.cancel();
    else this.subscription = subscription;
    this.checker.changed();
  }

  /** Called by the Uni with its item. */
  onItem(item: T): void {
    this.signals.push({ type: 'item', item });
    this.log.onResult(item);
    this.checker.changed();
  }

  /** Called by the Uni when it fails. */
  onFailure(failure: unknown): void {
    this.signals.push({ type: 'failure', failure });
    this.log.onFailure(failure);
    this.checker.changed();
  }
}
