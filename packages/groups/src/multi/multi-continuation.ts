import {
  DEFAULT_BUFFER_LIMIT,
  NoSuchElementException,
  ownFailure,
  refuseArguments,
  requireArgument,
  requireFunction,
  requireObserver,
  thrower,
} from '@mutiny-ts/core/base';
import type { Scope } from '@mutiny-ts/core/base';
import { ArraySource, emitterLimit, EmitterSource, EMPTY, OnCompletion, supplierToSource } from '@mutiny-ts/core/multi';
import type { MultiEmitter, Source } from '@mutiny-ts/core/multi';
import { map, succeeded, supplied } from '@mutiny-ts/core/uni';
import type { UniNode } from '@mutiny-ts/core/uni';
import type { Make } from '../make.js';
import type { ElementOf, FailureOr, StreamLike } from '../types.js';
import type { Multi } from '../uni-and-multi.js';

/** What can take the place of a stream's completion. After a failure or a cancel, none of it happens. */
export abstract class MultiContinuation<out T> {
  /** @internal */
  constructor(
    /** @internal */ protected readonly upstream: Source<T>,
    /** @internal */ protected readonly make: Make,
    private readonly group: 'onCompletion()' | 'ifEmpty()',
  ) {}

  /** Calls `callback`, and then completes. If it throws, the stream fails. */
  invoke(callback: () => void): Multi<T> {
    return this.completeAfter(supplied(requireObserver(callback, `${this.group}.invoke(callback)`)));
  }

  /** Fails with a `NoSuchElementException`. */
  fail(): Multi<T>;
  fail(...args: unknown[]): Multi<T> {
    refuseArguments(args, `${this.group}.fail()`, 'failWith(failure)');
    return this.failWith(() =>
      ownFailure(new NoSuchElementException(`${this.group}.fail(): the stream has no more items`)),
    );
  }

  /** Fails with `failure`, or with what that function returns. */
  failWith(failure: FailureOr): Multi<T> {
    requireArgument(arguments.length, `${this.group}.failWith(failure)`);
    return this.goOnWith<never>(supplied(thrower(failure)));
  }

  /** Goes on with another stream, or the one that a function returns. Unmet demand, its failure and a cancel pass. */
  switchTo<S extends StreamLike>(next: S | ((scope: Scope) => S)): Multi<T | ElementOf<S>> {
    return this.goOnWith(succeeded(supplierToSource<ElementOf<S>>(next, `${this.group}.switchTo(next)`)));
  }

  /** Goes on with what `producer` pushes, as in `createFrom().emitter`. A throw fails; a cancel runs its clean-ups. */
  switchToEmitter<R = T>(producer: (emitter: MultiEmitter<R>, scope: Scope) => void): Multi<T | R> {
    requireFunction(producer, `${this.group}.switchToEmitter(producer)`);
    return this.goOnWith(succeeded(new EmitterSource(producer, emitterLimit(DEFAULT_BUFFER_LIMIT))));
  }

  /** Emits `items` as they are requested, and then completes. A function is an item too: to call one, use `switchTo`. */
  continueWith<R = T>(...items: R[]): Multi<T | R> {
    return this.goOnWith(succeeded(new ArraySource(items)));
  }

  /** @internal */
  protected completeAfter(action: UniNode<unknown>): Multi<T> {
    return this.goOnWith(map(action, () => EMPTY));
  }

  private goOnWith<R>(next: UniNode<Source<R>>): Multi<T | R> {
    return this.make.multi(new OnCompletion(this.upstream, next, this.group === 'ifEmpty()'));
  }
}
