import { DEFAULT_PREFETCH } from '../links/prefetch.js';
import type { Source } from '../protocol.js';
import { EMPTY } from '../sources/ended.js';
import { ReadySource } from '../sources/ready-source.js';
import { mapItems } from './map-and-filter.js';
import { LatestRows, NthRows } from './zip-rows.js';
import type { Combinator } from './zip-rows.js';

/** Combines rows of one item from each member: the nth of each, or with `latest`, the latest of each whenever any emits. */
export function zip<R>(
  members: readonly Source<unknown>[],
  combinator: Combinator<R>,
  latest: boolean,
  collects: boolean,
): Source<R> {
  const width = members.length;
  if (width === 0) return EMPTY;
  if (latest) {
    const rows: Source<unknown[]> = { subscribe: (sink) => new LatestRows(sink, width, collects).start(members) };
    return mapItems(rows, combinator.ofRow);
  }
  const ready = members.every((member) => member instanceof ReadySource)
    ? new ReadyRows(members, combinator)
    : undefined;
  return {
    subscribe(downstream) {
      // Short arrays take the plain path, which has read them whole before a handler could change them.
      if (ready && ready.size > DEFAULT_PREFETCH) ready.subscribe(downstream);
      else new NthRows(downstream, width, collects, combinator).start(members);
    },
  };
}

/** Arrays and ranges can be read by index, which saves a queue for each. */
class ReadyRows<R> extends ReadySource<R> {
  constructor(
    private readonly members: readonly ReadySource<unknown>[],
    private readonly combinator: Combinator<R>,
  ) {
    super();
  }

  get size(): number {
    const { members } = this;
    let least = members[0].size;
    for (let i = 1; i < members.length; i++) least = Math.min(least, members[i].size);
    return least;
  }

  at(index: number): R {
    const { members } = this;
    const { ofPair } = this.combinator;
    return members.length === 2 ? ofPair(members[0].at(index), members[1].at(index)) : this.rowAt(index);
  }

  private rowAt(index: number): R {
    const { ofRow } = this.combinator;
    return ofRow(this.members.map((member) => member.at(index)));
  }
}
