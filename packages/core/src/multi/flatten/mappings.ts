import type { Scope } from '../../base/cancellation/scope.js';
import { map } from '../../uni/node.js';
import type { UniNode } from '../../uni/node.js';
import { toNode } from '../../uni/to-node.js';
import type { Source } from '../protocol.js';
import { toSourceOrNode } from '../to-source.js';

// What the mapper of a flatten may return.

/** How an item becomes an inner stream or result. */
export interface Mapping<In, Out> {
  mapper(item: In, scope: Scope): unknown;
  /** Interprets what `mapper` returned, or throws. */
  readonly read: (result: unknown, call: string) => Source<Out> | UniNode<Out | null | undefined>;
  readonly call: string;
  /** Whether a null result is an item. */
  readonly keepsNull: boolean;
  readonly collectFailures: boolean;
  /** How many items a merge asks of each inner stream at a time, if the user has said so. */
  readonly requests: number | undefined;
}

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
