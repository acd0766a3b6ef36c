import { freezeTuple } from '@mutiny-ts/tuples';
import type { Tuple } from '@mutiny-ts/tuples';

/** Checks, while the chain is built, that there is a tuple of this length. `instead` works for any length. */
export function tupleMaker<A extends readonly unknown[]>(length: number, instead: string): (items: A) => Tuple<A> {
  if (length >= 2 && length <= 9) return freezeTuple as (items: A) => Tuple<A>;
  throw new RangeError(`asTuple(): a tuple has 2 to 9 members; got ${length}. Use ${instead}`);
}
