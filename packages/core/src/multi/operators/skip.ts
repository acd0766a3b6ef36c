import { warnOnce } from '../../base/errors/warn.js';
import { RingBuffer } from '../../base/queues/ring-buffer.js';
import { andThen, NEVER } from '../../uni/node.js';
import type { UniNode } from '../../uni/node.js';
import type { Source } from '../protocol.js';
import { perSubscription } from '../sources/per-subscription.js';
import { filterItems, mapItems } from './map-and-filter.js';
import { SelectUntil } from './select-until.js';

// Each of these is a filter that remembers something. The filter asks for another item for each that it drops.

export function skipWhile<T>(upstream: Source<T>, predicate: (item: T) => unknown): Source<T> {
  return perSubscription(() => {
    let open = false;
    return filterItems(upstream, (item) => (open ||= !predicate(item)));
  });
}

export function skipFirst<T>(upstream: Source<T>, count: number): Source<T> {
  return perSubscription(() => {
    let seen = 0;
    return filterItems(upstream, () => seen++ >= count);
  });
}

/** Each item is let out by the one that comes `count` places after it. */
export function skipLast<T>(upstream: Source<T>, count: number): Source<T> {
  return perSubscription(() => {
    const held = new RingBuffer<T>();
    const full = filterItems(upstream, (item) => (held.push(item), held.size > count));
    return mapItems(full, () => held.shift());
  });
}

const COMPARATOR =
  'skip().repetitions(same): same gave a number, and 0 counts as "not the same". ' +
  'For a comparator, write (a, b) => compare(a, b) === 0';

export function skipRepetitions<T>(upstream: Source<T>, same: (a: T, b: T) => unknown): Source<T> {
  return perSubscription(() => {
    let started = false;
    let last: T;
    return filterItems(upstream, (item) => {
      const isSame = started && same(last, item);
      if (typeof isSame === 'number') warnOnce(COMPARATOR);
      if (isSame) return false;
      started = true;
      last = item;
      return true;
    });
  });
}

/**
 * Skips items until `trigger` gives its item. `opening` never gives one, so `SelectUntil` serves only to pass on the
 * trigger's failure, and to cancel the trigger when the stream ends.
 */
export function skipUntil<T>(upstream: Source<T>, trigger: UniNode<unknown>): Source<T> {
  return perSubscription(() => {
    let open = false;
    const opening = andThen(trigger, () => ((open = true), NEVER));
    return new SelectUntil(
      filterItems(upstream, () => open),
      opening,
    );
  });
}
