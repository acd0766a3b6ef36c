import { isAbortSignal } from '@mutiny-ts/core/base/context/run-options.js';
import { firstSignal } from '@mutiny-ts/core/multi/consumers/first.js';
import { argumentToSource } from '@mutiny-ts/core/multi/to-source.js';
import type { UniNode } from '@mutiny-ts/core/uni/node.js';
import { whenAborted } from '@mutiny-ts/core/uni/sources/aborted.js';

/** Reads the argument of `select().until` or `skip().until`, as a Uni that ends when the moment has come. */
export function toMoment(other: unknown, call: string): UniNode<unknown> {
  return isAbortSignal(other) ? whenAborted(other) : firstSignal(argumentToSource(other, call));
}
