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
  return isClass(filter) ? (failure) => failure instanceof filter : (filter as FailureFilter);
}

/** Only classes and built-in constructors have a read-only `prototype`. The first test finds ES5-style errors. */
function isClass(filter: object): boolean {
  const prototype = Object.getOwnPropertyDescriptor(filter, 'prototype');
  return prototype !== undefined && (prototype.value instanceof Error || !prototype.writable);
}
