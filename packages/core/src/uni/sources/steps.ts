import { cleanUpName } from '../../base/cancellation/running-clean-up.js';
import type { Scope, WorkScope } from '../../base/cancellation/scope.js';
import { advice } from '../../base/checks/checks.js';
import { describe } from '../../base/values/describe.js';
import { hasMethod, hasTag, UNI_BRAND } from '../../base/values/shapes.js';
import { addCleanUp } from '../clean-up.js';
import { andThen, defer, lazy, promised, react, succeeded, VOID } from '../node.js';
import type { Reaction, UniNode } from '../node.js';
import { failAfter } from '../operators/on-failure.js';
import { toNode } from '../to-node.js';

const CALL = 'Uni.createFrom().steps(body)';

/**
 * A `function*` that is written inside a call has a new prototype each time, and V8 is slow to find a method on a shape that it has
 * never seen. So a native generator is driven by the `next` that all of them share.
 */
const NATIVE = (Object.getPrototypeOf(function* () {}) as GeneratorFunction).prototype as Generator;
const { next: NEXT } = NATIVE;

function isNativeGenerator(value: unknown): boolean {
  return Object.prototype.isPrototypeOf.call(NATIVE, value as object) && !Object.hasOwn(value as object, 'next');
}

/** Whether a Uni's iterator has just been read. This is the only way to tell `yield* uni` from `yield uni`. */
let hasDelegated = false;

/** What `yield* uni` reads. It yields the Uni itself, and returns the item that it is then sent. */
export class DelegatingIterator<U, T> {
  constructor(private uni: U | undefined) {}

  next(item?: unknown): IteratorResult<U, T> {
    const { uni } = this;
    if (uni === undefined) return { value: item as T, done: true };
    this.uni = undefined;
    hasDelegated = true;
    return { value: uni, done: false };
  }

  throw(failure: unknown): never {
    throw failure;
  }
}

/** Runs a new generator of `body` for each subscription. Each Uni that it yields is the next step. */
export function steps<T>(body: (scope: Scope) => unknown): UniNode<T> {
  if (hasTag(body, 'AsyncGeneratorFunction')) throw notAGenerator(body, 'body');
  return defer((scope) => {
    const generator = body(scope);
    const isNative = isNativeGenerator(generator);
    if (!isNative && !(hasMethod(generator, 'throw') && hasMethod(generator, Symbol.iterator))) {
      throw notAGenerator(generator, "body's result");
    }
    const driver = new GeneratorDriver(generator as Generator, isNative, scope as WorkScope);
    return react(react(VOID, driver), {
      onCancel: (job) => addCleanUp(job, cleanUpName(CALL, body), driver.close()),
      blocksLateItem: true,
    });
  }, CALL);
}

/** Sends each outcome into the generator, and puts itself back on the run's stack, under the step that comes out. */
class GeneratorDriver implements Reaction<unknown, unknown> {
  private isRunning = false;

  constructor(
    private readonly generator: Generator,
    private readonly isNative: boolean,
    private readonly scope: WorkScope,
  ) {}

  onItem(item: unknown): UniNode<unknown> {
    this.scope.receive(item);
    return this.resume('next', item);
  }

  onFailure(failure: unknown): UniNode<unknown> {
    return this.resume('throw', failure);
  }

  /** Runs the `finally` blocks and `using`s, and the steps that they yield. */
  close(): UniNode<unknown> {
    const closing = lazy(() => this.resume('return', undefined));
    // A generator that cancels its own run cannot be closed until it has reached its next `yield*`.
    return lazy(() => (this.isRunning ? andThen(promised(Promise.resolve()), () => closing) : closing));
  }

  private resume(how: 'next' | 'throw' | 'return', value: unknown): UniNode<unknown> {
    const { generator } = this;
    let step: IteratorResult<unknown>;
    hasDelegated = false;
    this.isRunning = true;
    try {
      step = how === 'next' && this.isNative ? NEXT.call(generator, value) : generator[how](value);
    } finally {
      this.isRunning = false;
    }
    if (step.done) return succeeded(step.value);
    const isUni = typeof step.value === 'object' && step.value !== null && UNI_BRAND in step.value;
    const node = isUni ? toNode(step.value, CALL) : undefined;
    // The iterator of another copy of the library sets the flag of that copy.
    if (node && (hasDelegated || node !== (step.value as { node?: unknown }).node)) return react(node, this);
    // Not thrown into the generator, where a `catch` in a loop would hide it.
    return failAfter(this.close(), wrongYield(step.value, isUni));
  }
}

function notAGenerator(value: unknown, parameter: string): TypeError {
  const expected = parameter === 'body' ? 'a function*, with no async' : 'the generator of a function*, with no async';
  const remedy = 'A cancel could not stop an await: write yield* uni, or yield* Uni.createFrom().promise(() => …)';
  return new TypeError(`${advice(value, expected, CALL, parameter)}. ${remedy}`);
}

function wrongYield(value: unknown, isUni: boolean): TypeError {
  if (isUni) return new TypeError(`${CALL}: a Uni was yielded with no star. Write yield* uni`);
  return new TypeError(
    `${CALL}: each step must be a Uni; got ${describe(value)}. ` +
      'Write yield* uni, and for a promise yield* Uni.createFrom().promise(() => …)',
  );
}
