import { advice, requireFunction } from './checks.js';
import type { ClassOf } from './failure-filter.js';

/** Lets an instance of `type` pass, and null too. Throws at anything else. */
export function castTo<R>(type: ClassOf<R>): (item: unknown) => R {
  const call = 'onItem().castTo(type)';
  requireFunction(type, call);
  return (item) => {
    // Boxing makes a string an instance of String, and so on.
    if (item == null || Object(item) instanceof type) return item as R;
    throw new TypeError(advice(item, `an instance of ${type.name}`, call, 'the item'));
  };
}
