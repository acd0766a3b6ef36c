/** A value, or a function that makes it each time it is needed. To pass a function as the value, wrap it. */
export type ValueOr<T, Args extends unknown[] = []> = T | ((...args: Args) => T);

/** Turns either form into the function. */
export function toFunction<T, Args extends unknown[]>(value: ValueOr<T, Args>): (...args: Args) => T {
  // By the rule above, a function is never the value itself.
  return typeof value === 'function' ? (value as (...args: Args) => T) : () => value;
}

/** Turns a failure, or a function that makes one, into a callback that throws it. */
export function thrower<Args extends unknown[]>(failure: ValueOr<unknown, Args>): (...args: Args) => never {
  const make = toFunction<unknown, Args>(failure);
  return (...args) => {
    throw make(...args);
  };
}
