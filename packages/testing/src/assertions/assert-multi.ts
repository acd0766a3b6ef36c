import {
  advice,
  equal,
  IllegalStateException,
  requireContext,
  requireCount,
  requireFunction,
  requirePositive,
  toMillis,
} from '@mutiny-ts/core/base';
import { Context, Multi } from '@mutiny-ts/groups';
import type { ClassOf, Duration } from '@mutiny-ts/groups';
import { AssertSubscriber } from './assert-subscriber.js';
import { AssertionFailure } from './assertion-failure.js';
import type { Expected } from './expected.js';
import { show } from './show.js';

/** One run of the steps. */
interface Verification<T> {
  readonly subscriber: AssertSubscriber<T>;
  readonly timeout: Duration | undefined;
  /** Waits for the next `count` items that no step has taken. */
  take(count: number): Promise<T[]>;
}

interface Step<T> {
  readonly name: string;
  readonly isLast: boolean;
  run(verification: Verification<T>): unknown;
}

/**
 * A script of what a Multi must do, step by step. Each method gives a new script, and `verify()` runs it.
 *
 * @example
 * await AssertMulti.create(Multi.createFrom().items(1, 2)).expectNext(1, 2).expectComplete().verify();
 */
export class AssertMulti<T> {
  private constructor(
    private readonly multi: Multi<T>,
    private readonly context: Context,
    private readonly initialRequest: number,
    private readonly steps: readonly Step<T>[],
  ) {}

  /** A script with no steps. It does not subscribe yet. */
  static create<T>(multi: Multi<T>, context: Context = Context.empty()): AssertMulti<T> {
    const call = 'AssertMulti.create(multi, context)';
    if (!(multi instanceof Multi))
      throw new TypeError(`${advice(multi, 'a Multi', call)}. Wrap it with Multi.createFrom()`);
    return new AssertMulti(multi, requireContext(context, call), Infinity, []);
  }

  /** Requests `n` items at the start, in place of all. With 0, only `thenRequest` asks for items. */
  withInitialRequest(n: number): AssertMulti<T> {
    return new AssertMulti(this.multi, this.context, requireCount(n, 'withInitialRequest(n)'), this.steps);
  }

  /** Expects these items next, in this order. They are compared by structure. */
  expectNext(...expected: Expected<T>[]): AssertMulti<T> {
    return this.add(`expectNext(${expected.map(show).join(', ')})`, async (verification) => {
      for (const wanted of expected) {
        const [item] = await verification.take(1);
        if (!equal(item, wanted)) throw new AssertionFailure(`Expected ${show(wanted)}, but got ${show(item)}.`);
      }
    });
  }

  /** Expects an item that `predicate` accepts. A failed step shows `description`. */
  expectNextMatches(predicate: (item: T) => boolean, description = 'a match'): AssertMulti<T> {
    requireFunction(predicate, 'expectNextMatches(predicate, description)');
    return this.add('expectNextMatches', async (verification) => {
      const [item] = await verification.take(1);
      if (!(await predicate(item))) throw new AssertionFailure(`Expected ${description}, but got ${show(item)}.`);
    });
  }

  /** Expects `count` more items, whichever. */
  expectNextCount(count: number): AssertMulti<T> {
    requirePositive(count, 'expectNextCount(count)');
    return this.add(`expectNextCount(${count})`, (verification) => verification.take(count));
  }

  /** Gives the next item to `consumer`. The step fails if that throws or rejects. */
  consumeNext(consumer: (item: T) => unknown): AssertMulti<T> {
    requireFunction(consumer, 'consumeNext(consumer)');
    return this.add('consumeNext', async (verification) => consumer((await verification.take(1))[0]));
  }

  /** Gives the next `count` items to `consumer`. The step fails if that throws or rejects. */
  consumeNextItems(count: number, consumer: (items: T[]) => unknown): AssertMulti<T> {
    const call = 'consumeNextItems(count, consumer)';
    requirePositive(count, call);
    requireFunction(consumer, call, 'consumer');
    return this.add(`consumeNextItems(${count})`, async (verification) => consumer(await verification.take(count)));
  }

  /** Requests `n` more items. */
  thenRequest(n: number): AssertMulti<T> {
    requirePositive(n, 'thenRequest(n)');
    return this.add(`thenRequest(${n})`, ({ subscriber }) => subscriber.request(n));
  }

  /** Cancels the subscription. It can be the last step. */
  thenCancel(): AssertMulti<T> {
    return this.add('thenCancel', ({ subscriber }) => subscriber.cancel(), true);
  }

  /** Expects completion. Items that no step took are passed over. It can be the last step. */
  expectComplete(): AssertMulti<T> {
    return this.add('expectComplete', ({ subscriber, timeout }) => subscriber.awaitCompletion(timeout), true);
  }

  /** Expects a failure: any, or an instance of `type` whose message contains `messagePart`. It can be the last step. */
  expectFailure(type?: ClassOf<unknown>, messagePart?: string): AssertMulti<T>;
  /** Expects a failure, and gives it to `validator`. The step fails if that throws, rejects or returns `false`. */
  expectFailure(validator: (failure: unknown) => unknown): AssertMulti<T>;
  expectFailure(check?: ClassOf<unknown> | ((failure: unknown) => unknown), messagePart?: string): AssertMulti<T> {
    if (check !== undefined || messagePart !== undefined) requireFunction(check, 'expectFailure(type, messagePart)');
    const run: Step<T>['run'] = async ({ subscriber, timeout }) => {
      const failure = (await subscriber.awaitFailure(timeout)).getFailure();
      if (check === undefined) return;
      if (isClass(check)) subscriber.assertFailedWith(check, messagePart);
      else if ((await check(failure)) === false) throw new AssertionFailure(`The validator refused ${show(failure)}.`);
    };
    return this.add('expectFailure', run, true);
  }

  /**
   * Subscribes, and runs the steps. At the first that fails, it cancels the subscription and rejects. Each wait for a
   * signal may take `timeout` of real time, by default 3 seconds.
   */
  verify(timeout?: Duration): Promise<void> {
    if (timeout !== undefined) toMillis(timeout, 'verify(timeout)', 'timeout');
    if (!this.steps.at(-1)?.isLast) {
      throw new IllegalStateException(
        'verify(): the last step must be expectComplete(), expectFailure() or thenCancel(). ' +
          'Each step gives a new script, so chain the calls',
      );
    }
    return this.run(timeout);
  }

  private async run(timeout: Duration | undefined): Promise<void> {
    const subscriber = AssertSubscriber.create<T>(this.initialRequest, this.context);
    let taken = 0;
    const take = (count: number): Promise<T[]> => subscriber.awaitSlice(taken, (taken += count), timeout);
    this.multi.subscribe().withSubscriber(subscriber);
    for (const [index, step] of this.steps.entries()) {
      try {
        await step.run({ subscriber, timeout, take });
      } catch (cause) {
        subscriber.cancel();
        const reason = cause instanceof AssertionFailure ? cause.message : show(cause);
        throw new AssertionFailure(`Step ${index + 1}, ${step.name}, failed: ${reason}`, { cause });
      }
    }
  }

  private add(name: string, run: Step<T>['run'], isLast = false): AssertMulti<T> {
    return new AssertMulti(this.multi, this.context, this.initialRequest, [...this.steps, { name, run, isLast }]);
  }
}

/** The prototype of a class, built in or not, is read-only. An error type written as a `function` inherits from `Error`. */
function isClass(check: object): check is ClassOf<unknown> {
  const prototype = Object.getOwnPropertyDescriptor(check, 'prototype');
  return prototype !== undefined && (!prototype.writable || prototype.value instanceof Error);
}
