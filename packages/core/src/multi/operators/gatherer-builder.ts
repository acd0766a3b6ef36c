import { requireFunction } from '../../base/checks/checks.js';
import type { Extraction, Gatherer } from './gather.js';

/** The first step of `Gatherers.builder()`. */
export interface GathererBuilder<In> {
  /** Says how to make the accumulator of each subscription. */
  into<A>(accumulator: () => A): GathererAccumulateStep<In, A>;
}

/** The second step of `Gatherers.builder()`. */
export interface GathererAccumulateStep<In, A> {
  /** Says how to add an item. The function returns the accumulator to go on with. */
  accumulate(accumulate: (accumulator: A, item: In) => A): GathererExtractStep<In, A>;
}

/** The third step of `Gatherers.builder()`. */
export interface GathererExtractStep<In, A> {
  /** Says how to take out an item that is ready. The function gives null if there is none. */
  extract<Out>(
    extract: (accumulator: A, completed: boolean) => Extraction<A, Out> | null | undefined,
  ): GathererFinalizeStep<In, A, Out>;
}

/** The last step of `Gatherers.builder()`. */
export interface GathererFinalizeStep<In, A, Out> {
  /** Says how to make a last item, or null, of what is left at completion. A failure or a cancel discards that. */
  finalize(finalize: (accumulator: A) => Out | null | undefined): Gatherer<In, A, Out>;
}

export function gathererBuilder<In>(): GathererBuilder<In> {
  return {
    into: (accumulator) => {
      requireFunction(accumulator, 'Gatherers.builder().into(accumulator)');
      return {
        accumulate: (accumulate) => {
          requireFunction(accumulate, 'Gatherers.builder().accumulate(accumulate)');
          return {
            extract: (extract) => {
              requireFunction(extract, 'Gatherers.builder().extract(extract)');
              return {
                finalize: (finalize) => {
                  requireFunction(finalize, 'Gatherers.builder().finalize(finalize)');
                  return { accumulator, accumulate, extract, finalize };
                },
              };
            },
          };
        },
      };
    },
  };
}
