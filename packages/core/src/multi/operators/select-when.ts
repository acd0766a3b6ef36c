import type { Scope } from '../../context/scope.js';
import { toNode } from '../../interop/to-node.js';
import type { Source } from '../../protocol/multi.js';
import { map } from '../../uni/node.js';
import { concatenate } from './flatten.js';
import { toUnis } from './mappings.js';
import { mapItems } from './steps.js';

/** Asks an asynchronous predicate about one item at a time, and keeps those for which its answer is `wanted`. */
export function filterLater<T>(
  upstream: Source<T>,
  predicate: (item: T, scope: Scope) => unknown,
  wanted: boolean,
  call: string,
): Source<T> {
  // A null result is no item, so an item, which may be null itself, travels in a box.
  const boxed = toUnis<T, [T]>(
    (item, scope) =>
      map(toNode(predicate(item, scope), call), (answer) => (Boolean(answer) === wanted ? [item] : null)),
    call,
  );
  return mapItems(concatenate(upstream, boxed), ([item]) => item);
}
