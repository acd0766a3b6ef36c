import type { Scope } from '../../base/cancellation/scope.js';
import { map } from '../../uni/node.js';
import { toNode } from '../../uni/to-node.js';
import { concatenate } from '../flatten/concatenate.js';
import { toUnis } from '../flatten/mappings.js';
import type { Source } from '../protocol.js';
import { mapItems } from './map-and-filter.js';

/** Asks an asynchronous predicate about one item at a time, and keeps those for which its answer is `wanted`. */
export function selectWhen<T>(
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
