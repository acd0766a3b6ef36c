import { hasMethod, isPositive } from '@mutiny-ts/core/base';
import type { Publisher, Subscription } from '@mutiny-ts/groups';
import { show } from '../assertions/show.js';
import { SignalLog } from '../assertions/signal-log.js';
import type { PublisherRule } from './rules.js';

/** What a probe does from inside its handlers. */
export interface Script {
  onSubscribe?(probe: Probe): void;
  /** `count` includes this item. */
  onItem?(probe: Probe, count: number): void;
}

/** Far more than any publisher is asked for. A synchronous one that gets here would never return by itself. */
const RUNAWAY = 10_000;

/** One subscription to the publisher under test. It watches for the faults that can show in any scenario. */
export class Probe {
  readonly log = new SignalLog<unknown>();
  /** The first fault against each rule, beside those that the log finds. */
  private readonly found = new Map<PublisherRule, string>();
  /** The most `onNext` calls that were on the stack at once. */
  deepest = 0;
  subscriber: WeakRef<object> | undefined = undefined;
  private subscription: Subscription | undefined = undefined;
  private depth = 0;
  private subscribing = false;

  /** `subject` names the publisher in a report. */
  constructor(
    readonly publisher: Publisher<unknown>,
    readonly subject: string,
    private readonly script: Script,
    private readonly strict: boolean,
  ) {}

  get count(): number {
    return this.log.items.length;
  }

  get faults(): Map<PublisherRule, string> {
    return new Map([...this.found, ...this.log.breaches.map(({ rule, what }) => [rule, what] as const)]);
  }

  blame(rule: PublisherRule, what: string): void {
    if (!this.found.has(rule)) this.found.set(rule, what);
  }

  subscribe(): void {
    const onItem = (item: unknown): void => this.onItem(item);
    const onFailure = (failure: unknown): void => {
      this.log.onFailure(failure);
      this.checkMoment('onError');
    };
    const onCompletion = (): void => {
      this.log.onCompletion();
      this.checkMoment('onComplete');
    };
    const subscriber = {
      onSubscribe: (subscription: Subscription) => this.onSubscribe(subscription),
      ...{ onItem, onFailure, onCompletion },
      ...{ onNext: onItem, onError: onFailure, onComplete: onCompletion },
    };
    this.subscriber = new WeakRef(subscriber);
    this.attempt('1.9', 'subscribe', () => this.publisher.subscribe(subscriber));
  }

  request(n: number): void {
    const { log } = this;
    const rule = log.cancelled ? '3.6' : log.end ? '1.6' : isPositive(n) ? '3.4' : '3.9';
    log.request(n);
    this.attempt(rule, `request(${n})`, () => this.subscription?.request(n));
  }

  cancel(): void {
    const rule = this.log.cancelled ? '3.7' : '3.5';
    this.log.cancel();
    this.attempt(rule, 'cancel()', () => this.subscription?.cancel());
  }

  /** Ends the subscription if it is still running, and forgets it, since it may refer to the subscriber. */
  close(): void {
    if (!this.log.end && !this.log.cancelled) this.cancel();
    this.subscription = undefined;
  }

  private onSubscribe(subscription: Subscription): void {
    this.log.onSubscribe();
    if (!hasMethod(subscription, 'request') || !hasMethod(subscription, 'cancel')) {
      return this.blame('1.9', `onSubscribe got ${show(subscription)}, which lacks request or cancel`);
    }
    if (this.subscription !== undefined) return;
    this.subscription = subscription;
    if (this.log.cancelled) return this.attempt('3.5', 'cancel()', () => subscription.cancel());
    this.subscribing = true;
    this.script.onSubscribe?.(this);
    this.subscribing = false;
  }

  private onItem(item: unknown): void {
    if (this.count >= RUNAWAY) {
      this.blame('1.2', `it gave more than ${RUNAWAY} items`);
      if (!this.log.cancelled) return this.cancel();
      throw new Error('verifyPublisher: the publisher ignores cancel, so this stops its loop');
    }
    this.log.onItem(item);
    this.checkMoment('onNext');
    this.deepest = Math.max(this.deepest, ++this.depth);
    this.script.onItem?.(this, this.count);
    this.depth--;
  }

  private checkMoment(signal: string): void {
    if (this.depth > 0) this.blame('1.3', `${signal} came while onNext was running`);
    if (!this.strict) return;
    if (this.subscribing) this.blame('1.3', `${signal} came while onSubscribe was running`);
    if (this.log.cancelled) this.blame('1.8', `${signal} came after the cancel`);
  }

  private attempt(rule: PublisherRule, name: string, call: () => unknown): void {
    try {
      call();
    } catch (thrown) {
      // Past that point, what is thrown is the probe's own doing.
      if (this.count < RUNAWAY) this.blame(rule, `${name} threw ${show(thrown)}`);
    }
  }
}
