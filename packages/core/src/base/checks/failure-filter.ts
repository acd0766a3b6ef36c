import { ERROR_BRAND } from '../values/error-brand.js';
import { isObject } from '../values/shapes.js';
import { advice } from './checks.js';

export type FailureFilter = (failure: unknown) => boolean;

/** A class, as `instanceof` takes it. */
export type ClassOf<T> = abstract new (...args: never[]) => T;

const anyFailure: FailureFilter = () => true;

/** Reads the arguments of `onFailure`: none, a class or a predicate. An `undefined` is usually a broken import. */
export function toFailureFilter(args: readonly unknown[]): FailureFilter {
  if (args.length === 0) return anyFailure;
  const [filter] = args;
  if (typeof filter !== 'function') throw new TypeError(advice(filter, 'a class or a predicate', 'onFailure(filter)'));
  if (!isClass(filter)) return filter as FailureFilter;
  // A user's subclass inherits the brand, and must not match every error of its base class.
  const { prototype } = filter;
  if (!Object.hasOwn(prototype, ERROR_BRAND)) return (failure) => failure instanceof filter;
  return (failure) => isObject(failure) && failure[ERROR_BRAND] === prototype[ERROR_BRAND];
}

/** Only classes and built-in constructors have a read-only `prototype`. The first test finds ES5-style errors. */
function isClass(filter: object): boolean {
  const prototype = Object.getOwnPropertyDescriptor(filter, 'prototype');
  return prototype !== undefined && (prototype.value instanceof Error || !prototype.writable);
}
