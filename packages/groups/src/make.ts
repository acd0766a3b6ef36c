import type { Source } from '@mutiny-ts/core/multi';
import type { UniNode } from '@mutiny-ts/core/uni';
import type { GroupedMulti, Multi, Uni } from './uni-and-multi.js';

/** How a group builds its result. It is handed this, since importing `Uni` and `Multi` would be a cycle. */
export interface Make {
  uni<T>(node: UniNode<T>): Uni<T>;
  multi<T>(source: Source<T>): Multi<T>;
  group<K, T>(key: K, source: Source<T>): GroupedMulti<K, T>;
}
