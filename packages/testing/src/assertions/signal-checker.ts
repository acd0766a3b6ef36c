import { advice, isObject, requireFunction, toMillis } from '@mutiny-ts/core/base';
import type { ClassOf, Duration } from '@mutiny-ts/groups';
import { afterRealTime } from '../time/host.js';
import { AssertionFailure } from './assertion-failure.js';
import { show } from './show.js';
import { SignalLog } from './signal-log.js';

/** Shorter than the five seconds that Jest and Vitest give a test, so that this message is the one that is seen. */
const DEFAULT_TIMEOUT = '3s';

/** Checks a signal log for both assert subscribers: either now, or by waiting until a condition holds. */
export class SignalChecker<T> {
  readonly log = new SignalLog<T>();
  private readonly waiting = new Set<() => void>();

  constructor(private readonly source: 'Uni' | 'Multi') {}

  /** To be called after each entry in the log. */
  changed(): void {
    for (const check of this.waiting) check();
  }

  /** Throws unless `holds`. After a breach of the protocol, nothing holds. */
  assert(holds: boolean, expected: () => string, found = (): string => this.state()): void {
    if (!holds || this.log.breaches.length > 0) throw new AssertionFailure(this.explain(expected(), found()));
  }

  assertSubscribed(): void {
    this.assert(this.log.subscribed, () => 'a subscription');
  }

  assertNotSubscribed(): void {
    this.assert(!this.log.subscribed, () => 'no subscription');
  }

  assertTerminated(): void {
    this.assert(this.log.end !== undefined, () => 'an end');
  }

  assertFailedWith(type: ClassOf<unknown>, messagePart: string | undefined): void {
    const call = 'assertFailedWith(type, messagePart)';
    if (typeof requireFunction(type, call).prototype !== 'object') throw new TypeError(advice(type, 'a class', call));
    if (messagePart !== undefined && typeof messagePart !== 'string') {
      throw new TypeError(advice(messagePart, 'a string', call, 'messagePart'));
    }
    const { end, failure } = this.log;
    const message = isObject(failure) ? failure.message : failure;
    const saysSo = messagePart === undefined || (typeof message === 'string' && message.includes(messagePart));
    this.assert(
      end === 'failure' && Object(failure) instanceof type && saysSo,
      () => `a failure of type ${type.name}${messagePart ? ` whose message contains ${show(messagePart)}` : ''}`,
    );
  }

  awaitSubscription(timeout: Duration | undefined): Promise<void> {
    return this.until(() => this.log.subscribed, 'a subscription', 'awaitSubscription(timeout)', timeout);
  }

  awaitFailure(timeout: Duration | undefined): Promise<void> {
    return this.until(() => this.log.end === 'failure', 'a failure', 'awaitFailure(timeout)', timeout);
  }

  /** Resolves once `holds`. Rejects as soon as it no longer can, or after `timeout` of real time. */
  until(holds: () => boolean, expected: string, call: string, timeout: Duration = DEFAULT_TIMEOUT): Promise<void> {
    const millis = toMillis(timeout, call, 'timeout');
    const { log, waiting } = this;
    // Made now, so that its stack shows the line of the test.
    const error = new AssertionFailure();
    return new Promise((resolve, reject) => {
      const finish = (failedAs?: string): void => {
        waiting.delete(check);
        stopTimer();
        if (failedAs === undefined) resolve();
        else reject(withMessage(error, this.explain(failedAs, this.state())));
      };
      const check = (): void => {
        if (log.breaches.length > 0) finish(expected);
        else if (holds()) finish();
        else if (log.end !== undefined || log.cancelled) finish(expected);
      };
      const stopTimer = afterRealTime(millis, () => finish(`${expected} within ${millis} ms`));
      waiting.add(check);
      check();
    });
  }

  private state(): string {
    const { end, failure, items, subscribed, cancelled } = this.log;
    const count = countOfItems(items.length);
    if (end === 'item') return `the item was ${show(items[0])}`;
    if (end === 'failure') return `it failed with ${show(failure)}`;
    if (end === 'completion') return `it completed after ${count}`;
    if (cancelled) return 'it was cancelled';
    if (!subscribed) return 'there is no subscription';
    return this.source === 'Uni' ? 'it is still running' : `it is still running after ${count}`;
  }

  private explain(expected: string, found: string): string {
    const { breaches, subscribed, end, cancelled, demand } = this.log;
    const broken = breaches.map(({ rule, what }) => `${what} (Reactive Streams rule ${rule})`).join(', and ');
    const reason = breaches.length > 0 ? `the source broke the protocol: ${broken}` : found;
    const starved = this.source === 'Multi' && subscribed && !end && !cancelled && demand === 0;
    const hint = starved ? ' No demand is open: for more items, call request(n).' : '';
    return `Expected ${expected}, but ${reason}.${hint}\nSignals:\n${this.log.print('  ')}`;
  }
}

export function countOfItems(count: number): string {
  return `${count} item${count === 1 ? '' : 's'}`;
}

/** Test runners print the stack, which begins with the message that the error was made with. */
function withMessage(error: Error, message: string): Error {
  error.stack = error.stack?.replace(/^\w*(Error|AssertionFailure).*/, () => `${error.name}: ${message}`);
  error.message = message;
  return error;
}
