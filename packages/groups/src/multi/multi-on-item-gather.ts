import { requireFunction } from '@mutiny-ts/core/base';
import { gather } from '@mutiny-ts/core/multi';
import type { Extraction, Source } from '@mutiny-ts/core/multi';
import type { Make } from '../make.js';
import type { Multi } from '../uni-and-multi.js';

/** The second step of a gatherer that is written in place. */
export interface GatherAccumulateStep<T, A> {
  /** Says how to add an item. The function returns the accumulator to go on with. */
  accumulate(accumulate: (accumulator: A, item: T) => A): GatherExtractStep<A>;
}

/** The third step of a gatherer that is written in place. */
export interface GatherExtractStep<A> {
  /** Says how to take out an item that is ready. The function gives null if there is none. */
  extract<R>(
    extract: (accumulator: A, completed: boolean) => Extraction<A, R> | null | undefined,
  ): GatherFinalizeStep<A, R>;
}

/** The last step of a gatherer that is written in place. */
export interface GatherFinalizeStep<A, R> {
  /** Says how to make a last item, or null, of what is left at completion. A failure or a cancel discards that. */
  finalize(finalize: (accumulator: A) => R | null | undefined): Multi<R>;
}

/** Writes a gatherer in place, in four steps. Reached through `multi.onItem().gather()`. */
export class MultiOnItemGather<out T> {
  /** @internal */
  constructor(
    private readonly upstream: Source<T>,
    private readonly make: Make,
  ) {}

  /**
   * Says how to make the accumulator of each subscription. If any of the four functions throws, the stream fails.
   *
   * @example
   * words.onItem().gather()
   *   .into(() => '')
   *   .accumulate((line, word) => `${line} ${word}`)
   *   .extract((line) => (line.length > 72 ? { nextAccumulator: '', nextItem: line } : null))
   *   .finalize((line) => line || null)
   */
  into<A>(accumulator: () => A): GatherAccumulateStep<T, A> {
    requireFunction(accumulator, 'gather().into(accumulator)');
    return {
      accumulate: (accumulate) => {
        requireFunction(accumulate, 'gather().accumulate(accumulate)');
        return {
          extract: (extract) => {
            requireFunction(extract, 'gather().extract(extract)');
            return {
              finalize: (finalize) => {
                requireFunction(finalize, 'gather().finalize(finalize)');
                return this.make.multi(gather(this.upstream, { accumulator, accumulate, extract, finalize }));
              },
            };
          },
        };
      },
    };
  }
}
