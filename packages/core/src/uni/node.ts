import type { Job } from '../base/cancellation/job.js';
import type { Scope, WorkScope } from '../base/cancellation/scope.js';
import type { Context } from '../base/context/context.js';
import type { UniSource } from './protocol.js';

type LeafKind = 'item' | 'failure' | 'promise' | 'bare promise' | 'source' | 'lazy' | 'defer';
type StepKind = 'map' | 'peek' | 'chain' | 'react';

/**
 * One step in the description of a Uni. All nodes have this one shape, which keeps the run loop monomorphic.
 * What `payload` holds depends on `kind`: the functions below are the only way to make a node, and give it its type.
 */
export class UniNode<out T> {
  declare private readonly itemType?: T;

  constructor(
    readonly kind: LeafKind | StepKind,
    /** What a step follows. A lazy node may have one too: the Uni that it wraps. */
    readonly upstream: UniNode<unknown> | undefined,
    readonly payload: unknown,
    /** The user's method, to be named if its callback returns the wrong thing. */
    readonly call: string,
  ) {}
}

/** How a step answers each outcome. A missing handler, or one that returns nothing, lets the outcome pass. */
export interface Reaction<T, R> {
  onItem?(item: T): UniNode<R> | void;
  onFailure?(failure: unknown): UniNode<R> | void;
  /** Must not throw. A step with this method is finished by a cancel, so an item that comes afterwards skips it. */
  onCancel?(job: Job): void;
  /**
   * Whether the item that this step waits for is internal, such as the end of a retry's pause. If it comes after a
   * cancel, it must not be treated as a late item of the Uni.
   */
  readonly blocksLateItem?: boolean;
}

export function succeeded<T>(item: T): UniNode<T> {
  return new UniNode('item', undefined, item, '');
}

export function failed(failure: unknown): UniNode<never> {
  return new UniNode('failure', undefined, failure, '');
}

export const VOID = succeeded(undefined);
export const NULL = succeeded(null);

/**
 * For a promise that a callback returned. `Promise.resolve` tames a thenable that throws or calls back twice, and returns a
 * real promise as it is.
 */
export function promised<T>(promise: PromiseLike<T>): UniNode<T> {
  return new UniNode('promise', undefined, Promise.resolve(promise), '');
}

/**
 * For a promise that was an argument. It is not the run's own work, so after a cancel nobody waits for it to settle.
 */
export function barePromise<T>(promise: Promise<T>): UniNode<T> {
  return new UniNode('bare promise', undefined, promise, '');
}

export function waitFor<T>(source: UniSource<T>): UniNode<T> {
  return new UniNode('source', undefined, source, '');
}

export const NEVER = waitFor<never>({ subscribe: (sink) => sink.onSubscribe({ cancel() {} }) });

/** It is given the wrapped node too, so that one function can serve many chains. */
export type Build<T> = (context: Context, wrapped: UniNode<unknown>) => UniNode<T>;

/** Builds the node anew for each subscription. The place for state that belongs to one. */
export function lazy<T>(build: Build<T>, wrapped?: UniNode<unknown>): UniNode<T> {
  return new UniNode('lazy', wrapped, build, '');
}

/** Calls a user's function that starts work, and goes on with the Uni or promise that it returns. */
export function defer<T>(start: (scope: Scope) => unknown, call: string): UniNode<T> {
  return new UniNode('defer', undefined, start, call);
}

export function map<T, R>(upstream: UniNode<T>, mapper: (item: T) => R): UniNode<R> {
  return new UniNode('map', upstream, mapper, '');
}

export function peek<T>(upstream: UniNode<T>, callback: (item: T) => unknown): UniNode<T> {
  return new UniNode('peek', upstream, callback, '');
}

/** As `defer`, with the upstream's item. */
export function chain<T, R>(
  upstream: UniNode<T>,
  start: (item: T, scope: WorkScope) => unknown,
  call: string,
): UniNode<R> {
  return new UniNode('chain', upstream, start, call);
}

/** The general step. `R` is the type of the result, which the caller knows from the outcomes that it lets pass. */
export function react<T, R>(upstream: UniNode<T>, reaction: Reaction<T, R>): UniNode<R> {
  return new UniNode('react', upstream, reaction, '');
}

/** Goes on with the node that the engine's own `next` picks for the item. */
export function andThen<T, R>(upstream: UniNode<T>, next: (item: T) => UniNode<R>): UniNode<R> {
  return react(upstream, { onItem: next });
}

export function supplied<T>(supplier: () => T): UniNode<T> {
  return map(VOID, () => supplier());
}
