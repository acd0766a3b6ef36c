import type { Sink, Source } from '../protocol.js';
import { partition, PartitionSink } from './partition.js';
import type { Part } from './partition.js';

export interface Group<K, V> extends Source<V> {
  readonly key: K;
}

/** One inner stream for each key. If its subscriber cancels, the key's next item opens a new one. */
export function groupBy<T, K, V>(
  upstream: Source<T>,
  keyOf: (item: T) => K,
  toValue: (item: T) => V,
): Source<Group<K, V>> {
  // Each part's key is one that `keyOf` gave.
  return partition<T, V>(upstream, (downstream) => new GroupBySink(downstream, keyOf, toValue)) as Source<Group<K, V>>;
}

class GroupBySink<T, V> extends PartitionSink<T, V> {
  private readonly parts = new Map<unknown, Part<V>>();

  constructor(
    downstream: Sink<Part<V>>,
    private readonly keyOf: (item: T) => unknown,
    private readonly toValue: (item: T) => V,
  ) {
    super(downstream, 'group().by()');
  }

  protected distribute(item: T): void {
    const key = this.keyOf(item);
    const value = this.toValue(item);
    const known = this.parts.get(key);
    if (known || this.outlet.closed) return known?.emit(value);
    const part = this.openPart(key);
    this.parts.set(key, part);
    part.emit(value);
    this.outlet.emit(part);
  }

  protected onClosed(part: Part<V>): void {
    this.parts.delete(part.key);
  }
}
