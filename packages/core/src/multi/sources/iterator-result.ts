import { advice } from '../../base/checks/checks.js';
import { isObject } from '../../base/values/shapes.js';

/** Rejects a result that is no object. A primitive has no `done`, so it would give `undefined` items without end. */
export function requireIteratorResult<T>(result: IteratorResult<T>): IteratorResult<T> {
  if (isObject(result)) return result;
  throw new TypeError(advice(result, 'an object such as { done, value }', 'iterator.next()', 'the result'));
}
