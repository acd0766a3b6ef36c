import { isAbortSignal } from '@mutiny-ts/core/base';
import { argumentToSource, firstSignal } from '@mutiny-ts/core/multi';
import { whenAborted } from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';

/** Reads the argument of `select().until` or `skip().until`, as a Uni that ends when the moment has come. */
export function toMoment(other: unknown, call: string): UniNode<unknown> {
  return isAbortSignal(other) ? whenAborted(other) : firstSignal(argumentToSource(other, call));
}
