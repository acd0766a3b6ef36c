import { requireFunction, requirePositive } from '../../base/checks/checks.js';
import { toFunction } from '../../base/checks/value-or-function.js';
import type { Gatherer } from './gather.js';
import { gathererBuilder } from './gatherer-builder.js';
import type { GathererBuilder } from './gatherer-builder.js';

/** Ready-made steps for `onItem().gather(gatherer)`. A callback that throws fails the stream. */
export const Gatherers = {
  /** A gatherer from its four functions. See {@link Gatherer} for what each does. */
  of<In, A, Out>(
    accumulator: () => A,
    accumulate: Gatherer<In, A, Out>['accumulate'],
    extract: Gatherer<In, A, Out>['extract'],
    finalize: Gatherer<In, A, Out>['finalize'],
  ): Gatherer<In, A, Out> {
    const call = 'Gatherers.of(accumulator, accumulate, extract, finalize)';
    return {
      accumulator: requireFunction(accumulator, call),
      accumulate: requireFunction(accumulate, call, 'accumulate'),
      extract: requireFunction(extract, call, 'extract'),
      finalize: requireFunction(finalize, call, 'finalize'),
    };
  },

  /** Writes a gatherer of `In` items in four steps: `into`, `accumulate`, `extract` and `finalize`. */
  builder<In>(): GathererBuilder<In> {
    return gathererBuilder();
  },

  /** Emits the running result after each item. Unlike `onItem().scan`, it does not emit the seed. */
  scan<In, A>(seed: A | (() => A), step: (accumulated: A, item: In) => A): Gatherer<In, A, A> {
    return {
      accumulator: toFunction(seed),
      accumulate: requireFunction(step, 'Gatherers.scan(seed, step)', 'step'),
      extract: (accumulated, completed) => (completed ? null : [accumulated, accumulated]),
      finalize: () => null,
    };
  },

  /** Emits the result of all the items, when the stream completes, unless it is null. */
  fold<In, A>(seed: A | (() => A), step: (accumulated: A, item: In) => A): Gatherer<In, A, A> {
    return {
      accumulator: toFunction(seed),
      accumulate: requireFunction(step, 'Gatherers.fold(seed, step)', 'step'),
      extract: () => null,
      finalize: (accumulated) => accumulated,
    };
  },

  /** Emits arrays of `size` items, and at completion what is left. */
  window<T>(size: number): Gatherer<T, T[], T[]> {
    return windows(requirePositive(size, 'Gatherers.window(size)'), () => []);
  },

  /** Emits the latest `size` items after each item, once there are that many, and at completion what is left. */
  slidingWindow<T>(size: number): Gatherer<T, T[], T[]> {
    return windows(requirePositive(size, 'Gatherers.slidingWindow(size)'), (full) => full.slice(1));
  },
};

function windows<T>(size: number, rest: (full: T[]) => T[]): Gatherer<T, T[], T[]> {
  return {
    accumulator: () => [],
    accumulate: (window, item) => (window.push(item), window),
    extract: (window) => (window.length === size ? [rest(window), window] : null),
    finalize: (window) => (window.length > 0 ? window : null),
  };
}
