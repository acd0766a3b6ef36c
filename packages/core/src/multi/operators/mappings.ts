import type { Scope } from '../../context/scope.js';
import { toNode } from '../../interop/to-node.js';
import { toSourceOrNode } from '../../interop/to-source.js';
import type { Source } from '../../protocol/multi.js';
import { map } from '../../uni/node.js';
import type { Mapping } from './flatten.js';

// What the mapper of a flatten may return.

/** How many inners `merge()` runs at once unless it is told. */
export const DEFAULT_CONCURRENCY = 256;

type Mapper<In> = (item: In, scope: Scope) => unknown;

export function toUnis<In, Out>(mapper: Mapper<In>, call: string): Mapping<In, Out> {
  return { mapper, read: toNode, call, keepsNull: false, collectFailures: false, requests: undefined };
}

export function toStreams<In, Out>(mapper: Mapper<In>, call: string): Mapping<In, Out> {
  return { mapper, read: toSourceOrNode, call, keepsNull: false, collectFailures: false, requests: undefined };
}

/** For the engine's own mappers, whose results need no interpreting. */
export function toSources<In, Out>(mapper: (item: In, scope: Scope) => Source<Out>): Mapping<In, Out> {
  return {
    mapper,
    read: (source) => source as Source<Out>,
    call: '',
    keepsNull: false,
    collectFailures: false,
    requests: undefined,
  };
}

/** For a stream whose items are the inner streams. */
export function themselves<T>(): Mapping<Source<T>, T> {
  return toSources((source) => source);
}

/** Waits for the work that `action` starts, and then gives the item itself. */
export function afterAction<T>(action: Mapper<T>, call: string): Mapping<T, T> {
  const mapper: Mapper<T> = (item, scope) => map(toNode(action(item, scope), call), () => item);
  return { ...toUnis<T, T>(mapper, call), keepsNull: true };
}
