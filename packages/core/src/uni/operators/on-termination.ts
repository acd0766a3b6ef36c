import { visible } from '../../base/errors/combine-failures.js';
import { addCleanUp, shielded } from '../clean-up.js';
import { map, react } from '../node.js';
import type { UniNode } from '../node.js';
import { failAfter } from './on-failure.js';

/** Runs exactly one finalizer, whichever way the upstream ends. A result waits for it. */
export function onTermination<T>(
  upstream: UniNode<T>,
  name: string,
  finalizer: (item: T | null, failure: unknown, cancelled: boolean) => UniNode<unknown>,
): UniNode<T> {
  return react(upstream, {
    onItem: (item) => map(shielded(name, finalizer(item, null, false)), () => item),
    onFailure: (failure) => failAfter(shielded(name, finalizer(null, visible(failure), false)), failure),
    onCancel: (job) => addCleanUp(job, name, finalizer(null, null, true)),
  });
}
