import type { Scope } from '../context/scope.js';
import { isPromise } from './shapes.js';

/** Calls the user's function that feeds an emitter. If it throws, or is async and rejects, the emitter fails. */
export function startProducer<E extends { fail(failure: unknown): void }>(
  producer: (emitter: E, scope: Scope) => unknown,
  emitter: E,
  scope: Scope,
): void {
  try {
    const result = producer(emitter, scope);
    if (isPromise(result)) result.then(undefined, (failure) => emitter.fail(failure));
  } catch (thrown) {
    emitter.fail(thrown);
  }
}
