/** Marks a Uni of any copy of the library, so that it is subscribed to, and never run through `then`. */
export const UNI_BRAND = Symbol.for('mutiny-ts.uni');

export function isObject(value: unknown): value is Record<PropertyKey, unknown> {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}

export function hasMethod(value: unknown, name: PropertyKey): boolean {
  return isObject(value) && typeof value[name] === 'function';
}

/** A real promise, from this realm or another. Unlike a thenable, it runs whether or not anybody listens. */
export function isPromise(value: unknown): value is Promise<unknown> {
  return value instanceof Promise || (value as Promise<unknown> | undefined)?.[Symbol.toStringTag] === 'Promise';
}

/** Whether its `then` is the host's own, which neither throws nor calls back twice. A subclass may replace it. */
export function isPlainPromise(value: unknown): value is Promise<unknown> {
  return value instanceof Promise && value.constructor === Promise;
}

const arrayIterator = Array.prototype[Symbol.iterator];

/** Whether reading it by index gives what iterating over it would. A subclass, or the array itself, may have its own iterator. */
export function isPlainArray(value: unknown): value is unknown[] {
  if (!Array.isArray(value)) return false;
  if (value.constructor === Array) return value[Symbol.iterator] === arrayIterator;
  // The prototype of another realm's arrays is an array itself, and that of a subclass is not.
  return Array.isArray(Object.getPrototypeOf(value)) && !Object.hasOwn(value, Symbol.iterator);
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof value.then === 'function';
}

/** A string is not counted: as a stream of characters it is nearly always a mistake. Nor is a Uni, whose iterator is for `yield*`. */
export function isIterable(value: unknown): value is Iterable<unknown> {
  return hasMethod(value, Symbol.iterator) && !(UNI_BRAND in (value as object));
}

export function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return hasMethod(value, Symbol.asyncIterator);
}

/** Whether the host calls `value` this, as in `[object AsyncGenerator]`. That holds across realms. */
export function hasTag(value: unknown, tag: string): boolean {
  return (value as { [Symbol.toStringTag]?: unknown } | null | undefined)?.[Symbol.toStringTag] === tag;
}
