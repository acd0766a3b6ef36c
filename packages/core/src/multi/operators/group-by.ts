import { connect } from '../../protocol/connect.js';
import type { Sink, Source } from '../../protocol/multi.js';
import { PartitionSink } from './partition.js';
import type { Part } from './partition.js';

export interface Group<K, V> {
  readonly key: K;
  readonly source: Source<V>;
}

/** One inner stream for each key. If its subscriber cancels, the key's next item opens a new one. */
export function groupBy<T, K, V>(
  upstream: Source<T>,
  keyOf: (item: T) => K,
  toValue: (item: T) => V,
): Source<Group<K, V>> {
  return { subscribe: (downstream) => connect(upstream, new GroupBySink(downstream, keyOf, toValue)) };
}

class GroupBySink<T, K, V> extends PartitionSink<T, V, Group<K, V>> {
  private readonly parts = new Map<K, Part<V>>();
  private readonly keys = new Map<Part<V>, K>();

  constructor(
    downstream: Sink<Group<K, V>>,
    private readonly keyOf: (item: T) => K,
    private readonly toValue: (item: T) => V,
  ) {
    super(downstream, 'group().by()');
  }

  protected deal(item: T): void {
    const key = this.keyOf(item);
    const value = this.toValue(item);
    const known = this.parts.get(key);
    if (known || this.outlet.closed) return known?.emit(value);
    const part = this.openPart();
    this.parts.set(key, part);
    this.keys.set(part, key);
    part.emit(value);
    this.outlet.emit({ key, source: part });
  }

  protected onClosed(part: Part<V>): void {
    this.parts.delete(this.keys.get(part) as K);
    this.keys.delete(part);
  }
}
