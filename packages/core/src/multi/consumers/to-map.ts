import { IllegalStateException } from '../../base/errors/illegal-state-exception.js';
import { ownFailure } from '../../base/errors/own-failures.js';
import { describe } from '../../base/values/describe.js';
import type { UniNode } from '../../uni/node.js';
import type { Source } from '../protocol.js';
import { collectInto } from './reduce.js';

/** Without `merge`, a key that comes twice is a failure, since one of its values would be lost. */
export function toMap<T, K, V>(
  source: Source<T>,
  keyOf: (item: T) => K,
  toValue: (item: T) => V,
  merge: ((earlier: V, later: V) => V) | undefined,
): UniNode<Map<K, V>> {
  const add = (map: Map<K, V>, item: T): unknown => {
    const key = keyOf(item);
    const value = toValue(item);
    if (!map.has(key)) return map.set(key, value);
    if (merge) return map.set(key, merge(map.get(key) as V, value));
    throw ownFailure(
      new IllegalStateException(
        `collect().asMap(): the key ${describe(key)} came twice. Pass a merge function, or use asMultiMap()`,
      ),
    );
  };
  return collectInto(source, () => new Map<K, V>(), add);
}

export function toMultiMap<T, K, V>(
  source: Source<T>,
  keyOf: (item: T) => K,
  toValue: (item: T) => V,
): UniNode<Map<K, V[]>> {
  const add = (map: Map<K, V[]>, item: T): unknown => {
    const key = keyOf(item);
    const value = toValue(item);
    return map.get(key)?.push(value) ?? map.set(key, [value]);
  };
  return collectInto(source, () => new Map<K, V[]>(), add);
}
