import type { Make } from '../make.js';
import { isOneIterable, streamMembers } from '../members.js';
import type { ElementOf, ElementsOf, StreamLike } from '../types.js';
import { MultiItemCombineIterable } from './multi-item-combine-iterable.js';
import { MultiItemCombineN } from './multi-item-combine-n.js';

/** Chooses the streams whose items are to be combined. Reached through `Multi.zip()` or `Multi.createBy().combining()`. */
export class MultiItemCombination {
  /** @internal */
  constructor(private readonly make: Make) {}

  /** Takes any number of streams in an iterable, which is read now. One array alone is always taken this way. */
  streams<S extends StreamLike>(streams: Iterable<S>): MultiItemCombineIterable<ElementOf<S>>;
  /**
   * Takes streams one by one, keeping the type of each.
   *
   * @example
   * Multi.zip().streams(names, scores).using((name, score) => `${name}: ${score}`)
   */
  streams<Ss extends readonly StreamLike[]>(...streams: Ss): MultiItemCombineN<ElementsOf<Ss>>;
  streams(...streams: unknown[]): unknown {
    const members = streamMembers(streams, 'combining().streams(...streams)');
    return new (isOneIterable(streams) ? MultiItemCombineIterable : MultiItemCombineN)(members, this.make);
  }
}
