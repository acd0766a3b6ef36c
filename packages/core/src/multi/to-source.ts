import type { Scope } from '../base/cancellation/scope.js';
import { advice } from '../base/checks/checks.js';
import { wrongResult } from '../base/checks/wrong-result.js';
import { ownFailure } from '../base/errors/own-failures.js';
import {
  hasMethod,
  isAsyncIterable,
  isIterable,
  isObject,
  isPlainArray,
  isPromise,
  isThenable,
} from '../base/values/shapes.js';
import { promised } from '../uni/node.js';
import type { UniNode } from '../uni/node.js';
import { argumentToNode, asNode, keptForLater } from '../uni/to-node.js';
import { SourceHolder } from './holder.js';
import type { Source } from './protocol.js';
import { ArraySource } from './sources/array.js';
import { Deferred } from './sources/deferred.js';
import { fromUni } from './sources/from-uni.js';
import { fromIterable } from './sources/iterable.js';
import { fromObservable, isObservable } from './sources/observable.js';
import { PublisherSource } from './sources/publisher.js';
import type { Publisher } from './subscriber.js';

const EXPECTED = 'a Multi, a Uni, a promise, an iterable other than a string, or another stream';

/** The source of a stream, or `undefined` for anything else, single results included. */
function asSource<T>(value: unknown): Source<T> | undefined {
  if (value instanceof SourceHolder) return value.source;
  if (isPlainArray(value)) return new ArraySource(value as T[]);
  if (!isObject(value) || isThenable(value)) return undefined;
  if (isObservable(value)) return fromObservable(value);
  if (hasMethod(value, 'subscribe')) return new PublisherSource(value as unknown as Publisher<T>);
  if (isIterable(value) || isAsyncIterable(value) || hasMethod(value, 'getReader')) {
    return fromIterable(value as object as Iterable<T>);
  }
  return undefined;
}

/** Reads what a callback returned. A single result stays a node, for those who can run it more cheaply as one. */
export function toSourceOrNode<T>(result: unknown, call: string): Source<T> | UniNode<T> {
  const read = asSource<T>(result) ?? asNode<T>(result);
  if (read === undefined) throw ownFailure(wrongResult(result, EXPECTED, call));
  return read;
}

/** Reads what a callback returned. */
export function toSource<T>(result: unknown, call: string): Source<T> {
  if (isPromise(result)) return fromUni(promised(keptForLater(result as Promise<T>)));
  if (isThenable(result)) return fromUni(argumentToNode<T>(result, call));
  return toSourceOrNode<T>(result, call) as Source<T>;
}

export function argumentToSource<T>(value: unknown, call: string, parameter?: string): Source<T> {
  const source = isThenable(value) ? fromUni(argumentToNode<T>(value, call)) : asSource<T>(value);
  if (source === undefined) throw new TypeError(advice(value, EXPECTED, call, parameter));
  return source;
}

/** Reads an argument that is a stream, or a function that returns one for each subscription. */
export function supplierToSource<T>(value: unknown, call: string): Source<T> {
  if (typeof value !== 'function') return argumentToSource(value, call);
  return new Deferred((scope) => toSource((value as (scope: Scope) => unknown)(scope), call));
}

/** For methods that take a collection of items, and no other kind of stream. */
export function iterableToSource<T>(value: unknown, call: string, parameter: string): Source<T> {
  if (isPlainArray(value)) return new ArraySource(value as T[]);
  if (value instanceof SourceHolder) return value.source;
  if (isIterable(value) || isAsyncIterable(value)) return fromIterable(value as object as Iterable<T>);
  const expected = typeof value === 'string' ? 'an iterable other than a string, such as [...text]' : 'an iterable';
  throw new TypeError(advice(value, expected, call, parameter));
}
