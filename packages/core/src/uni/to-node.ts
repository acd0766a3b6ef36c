import type { Cancellable, RunHandle } from '../base/cancellation/cancellable.js';
import type { Scope } from '../base/cancellation/scope.js';
import { advice } from '../base/checks/checks.js';
import { wrongResult } from '../base/checks/wrong-result.js';
import { ownFailure } from '../base/errors/own-failures.js';
import { markOnce } from '../base/values/mark.js';
import { isObject, isPromise, isThenable, UNI_BRAND } from '../base/values/shapes.js';
import { barePromise, defer, promised, succeeded, UniNode, waitFor } from './node.js';
import type { UniSink } from './protocol.js';
import type { UniSubscriber } from './subscriber.js';

const EXPECTED = 'a Uni or a promise';

interface ForeignUni<T> {
  subscribe(): { withSubscriber(subscriber: UniSubscriber<T>): unknown };
}

/** The node of a Uni or a promise, or `undefined` for anything else. The engine's own callbacks return nodes as such. */
export function asNode<T>(value: unknown): UniNode<T> | undefined {
  if (!isObject(value)) return undefined;
  const { node } = value;
  if (node !== undefined && node instanceof UniNode) return node;
  if (value instanceof Promise) return promised<T>(value);
  if (value instanceof UniNode) return value;
  if (value[UNI_BRAND]) return fromForeignUni(value as unknown as ForeignUni<T>);
  return isThenable(value) ? promised(value as PromiseLike<T>) : undefined;
}

/** Reads what a callback returned. */
export function toNode<T>(result: unknown, call: string): UniNode<T> {
  // A Uni is the usual result. Testing for it here keeps this function small enough to be inlined in the run loop.
  const node = (result as { node?: unknown } | null | undefined)?.node;
  return node instanceof UniNode ? node : otherToNode(result, call);
}

function otherToNode<T>(result: unknown, call: string): UniNode<T> {
  const node = asNode<T>(result);
  if (node === undefined) throw ownFailure(wrongResult(result, EXPECTED, call));
  return node;
}

/** Reads an argument, which may wait a long time for its subscription, or never get one. */
export function argumentToNode<T>(value: unknown, call: string, parameter?: string): UniNode<T> {
  if (isObject(value) && value.node instanceof UniNode) return value.node;
  if (!isThenable(value)) throw new TypeError(advice(value, EXPECTED, call, parameter));
  // Other thenables may be lazy, as query builders are, so their `then` waits for a subscription.
  if (!isPromise(value)) return defer(() => value, call);
  return barePromise(keptForLater(value as Promise<T>));
}

const ignore = (): void => {};

/** The rejection of a promise belongs to its subscribers. Until one comes, the host must not call it unhandled. */
export function keptForLater<T>(given: Promise<T>): Promise<T> {
  const promise = Promise.resolve(given);
  // Once only, since a promise that lasts keeps every `then`.
  if (markOnce(promise)) promise.then(undefined, ignore);
  return promise;
}

/** Reads an argument that is a Uni, a promise, or a function that returns one for each subscription. */
export function supplierToNode<T>(value: unknown, call: string): UniNode<T> {
  if (typeof value === 'function') return defer(value as (scope: Scope) => unknown, call);
  if (isThenable(value)) return argumentToNode(value, call);
  throw new TypeError(advice(value, 'a Uni, a promise, or a function that returns one', call));
}

/** Calls a function that may or may not be asynchronous, and waits for it if it is. */
export function settled<T>(callback: (scope: Scope) => unknown): UniNode<T> {
  return defer((scope) => {
    const result = callback(scope);
    return asNode(result) ?? succeeded(result);
  }, '');
}

/** Another copy of the library may be another version, so only its public API is used. */
function fromForeignUni<T>(uni: ForeignUni<T>): UniNode<T> {
  return waitFor({
    subscribe(sink: UniSink<T>): void {
      uni.subscribe().withSubscriber({
        context: () => sink.job.context,
        onSubscribe: (handle: Cancellable & Partial<RunHandle>) =>
          sink.onSubscribe({
            cancel() {
              if (handle.stopped) sink.job.unfinished.holdUntilSettled(handle.stopped);
              handle.cancel();
            },
          }),
        onItem: (item) => sink.onItem(item),
        onFailure: (failure) => sink.onFailure(failure),
      });
    },
  });
}
