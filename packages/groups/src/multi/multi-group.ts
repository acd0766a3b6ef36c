import { requireFunction } from '@mutiny-ts/core/base';
import { groupBy, mapItems } from '@mutiny-ts/core/multi';
import type { Source } from '@mutiny-ts/core/multi';
import type { Make } from '../make.js';
import type { GroupedMulti, Multi } from '../uni-and-multi.js';
import { MultiGroupIntoLists } from './multi-group-into-lists.js';
import { MultiGroupIntoMultis } from './multi-group-into-multis.js';

/** Ways to bundle the items of a {@link Multi}. Reached through `multi.group()`. */
export class MultiGroup<out T> {
  /** @internal */
  constructor(
    private readonly upstream: Source<T>,
    private readonly make: Make,
  ) {}

  /**
   * Emits one inner stream for each key, which takes one subscriber. The source is read whenever any of them waits for
   * an item, or a group is requested while none has a subscriber. The others' items are buffered; past 1,048,576 in all,
   * it fails with a `BackPressureFailure`. If a group is cancelled, its key's next item opens a new one.
   *
   * A failure, or a throw from `keyOf`, reaches every group. The source is cancelled once the outer stream and every
   * subscribed group are; any other group then fails with an `IllegalStateException`, after its items. To handle each
   * key's items in order, `mergeByKey` is simpler, and needs no such buffer.
   */
  by<K>(keyOf: (item: T) => K): Multi<GroupedMulti<K, T>>;
  /** The same, with what `valueOf` makes of each item in its place. */
  by<K, V>(keyOf: (item: T) => K, valueOf: (item: T) => V): Multi<GroupedMulti<K, V>>;
  by<K>(keyOf: (item: T) => K, valueOf: (item: T) => unknown = (item) => item): Multi<GroupedMulti<K, unknown>> {
    const call = 'group().by(keyOf, valueOf)';
    const groups = groupBy(this.upstream, requireFunction(keyOf, call), requireFunction(valueOf, call, 'valueOf'));
    return this.make.multi(mapItems(groups, (group) => this.make.group(group.key, group)));
  }

  /** Bundles the items into arrays, by number or by time. */
  intoLists(): MultiGroupIntoLists<T> {
    return new MultiGroupIntoLists(this.upstream, this.make);
  }

  /** Bundles the items into inner streams, by number or by time. */
  intoMultis(): MultiGroupIntoMultis<T> {
    return new MultiGroupIntoMultis(this.upstream, this.make);
  }
}
