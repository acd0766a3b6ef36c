import { advice } from '../checks/checks.js';
import { toFunction } from '../checks/value-or-function.js';
import { NoSuchElementException } from '../errors/no-such-element-exception.js';
import { ownFailureWithFrames } from '../errors/own-failures.js';
import { describe } from '../values/describe.js';
import { hasMethod, isObject, UNI_BRAND } from '../values/shapes.js';

/**
 * Values that travel with one subscription, such as a trace id. Every source, inner stream and retry attempt of that
 * subscription sees the same context, and may change it. A key is a string or a symbol.
 */
export class Context {
  // Most subscriptions never use their context, so the map is made by the first `put`.
  private entries: Map<string | symbol, unknown> | undefined = undefined;

  private constructor() {}

  /** A new context with no entries. */
  static empty(): Context {
    return new Context();
  }

  /** A new context from keys and values in turn: `Context.of('user', 7, 'trace', id)`. Throws if one is left over. */
  static of(...keysAndValues: unknown[]): Context {
    if (keysAndValues.length % 2 !== 0) {
      throw new RangeError(advice(keysAndValues, 'keys and values in pairs', 'Context.of(...keysAndValues)'));
    }
    const context = new Context();
    for (let i = 0; i < keysAndValues.length; i += 2) {
      context.put(requireKey(keysAndValues[i], 'Context.of(key, value)'), keysAndValues[i + 1]);
    }
    return context;
  }

  /** A new context with a copy of the entries of a `Map`, a plain object or another context. */
  static from(entries: Iterable<readonly [string | symbol, unknown]> | object): Context {
    if (isContext(entries)) return Context.from(entriesOf(entries));
    if (!isObject(entries) || UNI_BRAND in entries)
      throw new TypeError(advice(entries, 'a Map or an object', 'Context.from(entries)'));
    const context = new Context();
    const pairs =
      Symbol.iterator in entries ? (entries as object as Iterable<[unknown, unknown]>) : propertiesOf(entries);
    for (const [key, value] of pairs) context.put(requireKey(key, 'Context.from(entries)'), value);
    return context;
  }

  /** Whether `key` has a value. */
  contains(key: string | symbol): boolean {
    return this.entries?.has(key) ?? false;
  }

  /** The value of `key`, taken on trust to be a `T`. Throws a `NoSuchElementException` if there is none. */
  get<T = unknown>(key: string | symbol): T {
    if (this.entries?.has(key)) return this.entries.get(key) as T;
    throw ownFailureWithFrames(
      new NoSuchElementException(`context.get(key): no value for ${describe(key)}. Use getOrElse if it is optional`),
    );
  }

  /** The value of `key`, or else `fallback`. A function is called only if it is needed. */
  getOrElse<T>(key: string | symbol, fallback: T | (() => T)): T {
    return this.contains(key) ? this.get<T>(key) : toFunction(fallback)();
  }

  /** Sets `key`, and returns this context. */
  put(key: string | symbol, value: unknown): this {
    (this.entries ??= new Map()).set(requireKey(key, 'context.put(key, value)'), value);
    return this;
  }

  /** Removes `key` if it is there, and returns this context. */
  delete(key: string | symbol): this {
    this.entries?.delete(key);
    return this;
  }

  /** Whether there are no entries. */
  isEmpty(): boolean {
    return !this.entries?.size;
  }

  /** A copy of the keys that are strings. */
  keys(): Set<string> {
    return new Set([...(this.entries?.keys() ?? [])].filter((key) => typeof key === 'string'));
  }

  /** Whether `other` is a context with the same keys, symbols too, in any order. Values compare as in a `Set`. */
  equals(other: unknown): boolean {
    if (!isContext(other)) return false;
    const theirs = entriesOf(other);
    return (
      theirs.length === (this.entries?.size ?? 0) &&
      theirs.every(([key, value]) => this.contains(key) && isSameValue(this.get(key), value))
    );
  }

  /** Shows every entry, as in `Context{entries={user=7, trace=a1}}`. */
  toString(): string {
    const show = (value: unknown): string => (typeof value === 'string' ? value : describe(value));
    return `Context{entries={${entriesOf(this)
      .map(([key, value]) => `${show(key)}=${show(value)}`)
      .join(', ')}}}`;
  }

  /** @internal */
  allKeys?(): Iterable<string | symbol> {
    return this.entries?.keys() ?? [];
  }
}

/** A context from an older copy of the library has no `allKeys`, and no symbols. */
function entriesOf(context: Context): [string | symbol, unknown][] {
  return Array.from(context.allKeys?.() ?? context.keys(), (key) => [key, context.get(key)]);
}

function isSameValue(a: unknown, b: unknown): boolean {
  return a === b || Object.is(a, b);
}

/** As `Object.entries`, with the symbols too. */
function propertiesOf(object: object): [string | symbol, unknown][] {
  const copy = { ...object };
  return Reflect.ownKeys(copy).map((key) => [key, Reflect.get(copy, key)]);
}

function requireKey(key: unknown, call: string): string | symbol {
  if (typeof key === 'string' || typeof key === 'symbol') return key;
  throw new TypeError(advice(key, 'a string or a symbol', call, 'a key'));
}

/** Checks the shape and not the class, so that a context from another copy of the library is accepted. */
function isContext(value: unknown): value is Context {
  return hasMethod(value, 'getOrElse');
}

export function requireContext(value: Context, call: string): Context {
  if (isContext(value)) return value;
  throw new TypeError(advice(value, 'a Context, such as Context.from({ user })', call, 'context'));
}
