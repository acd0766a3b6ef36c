import { advice } from '../../base/checks/checks.js';
import { isObject } from '../../base/values/shapes.js';

/** A primitive would read as an endless run of `undefined`. */
export function requireStep<T>(step: IteratorResult<T>): IteratorResult<T> {
  if (isObject(step)) return step;
  throw new TypeError(advice(step, 'an object such as { done, value }', 'iterator.next()', 'the result'));
}
