/**
 * Marks an error as the library's own, whose stack then shows the functions that awaited it. Its message names the request already,
 * and so takes no name of a run.
 */
export function withAwaiters<E extends Error>(error: E): E {
  return Object.defineProperty(error, Symbol.for('mutiny-ts.own-failure'), { value: { isNamed: true } });
}
