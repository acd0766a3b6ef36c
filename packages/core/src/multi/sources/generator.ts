import type { Context } from '../../context/context.js';
import type { Source } from '../../protocol/multi.js';
import { DEFAULT_BUFFER_LIMIT } from '../../protocol/overflow.js';
import { EmitterSource } from './emitter.js';

/** What a generator's step gives its items to. */
export interface GeneratorEmitter<T> {
  /** Sends an item. Any that were not requested yet wait in a buffer. */
  emit(item: T): void;
  /** Fails the stream. No further step runs. */
  fail(failure: unknown): void;
  /** Completes the stream. No further step runs. */
  complete(): void;
  /** The subscription's context. */
  context(): Context;
}

const LIMIT = {
  size: DEFAULT_BUFFER_LIMIT,
  operator: 'Multi.createFrom().generator()',
  remedy: 'Emit one item, or a few, in each step',
};

/** Runs `step` for as long as there is unmet demand, handing it the state that it last returned. */
export function generate<S, T>(initial: () => S, step: (state: S, emitter: GeneratorEmitter<T>) => S): Source<T> {
  return new EmitterSource<T>((emitter) => {
    let state = initial();
    let stepping = false;
    emitter.onRequest(() => {
      if (stepping) return;
      stepping = true;
      while (emitter.requested() > 0) state = step(state, emitter);
      stepping = false;
    });
  }, LIMIT);
}
