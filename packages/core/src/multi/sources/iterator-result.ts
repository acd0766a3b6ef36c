import { advice } from '../../base/checks/checks.js';
import { isObject } from '../../base/values/shapes.js';

/** A primitive would read as an endless run of `undefined`. */
export function requireIteratorResult<T>(result: IteratorResult<T>): IteratorResult<T> {
  if (isObject(result)) return result;
  throw new TypeError(advice(result, 'an object such as { done, value }', 'iterator.next()', 'the result'));
}
