import type { ObservableLike, ObservableSource, Publisher } from '@mutiny-ts/core/multi';
import type { Multi, Uni } from './uni-and-multi.js';

/** One asynchronous result: a Uni or a promise. */
export type UniLike<T = unknown> = Uni<T> | PromiseLike<T>;

/** The item of a Uni or a promise. */
export type ItemOf<U> = U extends Uni<infer T> ? T : Awaited<U>;

/** The item of each Uni or promise in a tuple or a record. */
export type ItemsOf<Us> = { -readonly [K in keyof Us]: ItemOf<Us[K]> };

/** The part of a web `ReadableStream` that is needed to read it. */
export interface ReadableStreamLike<T> {
  getReader(): { read(): Promise<{ done: boolean; value?: T | undefined }> };
  /** Inference pairs overloads from the last, and a real stream's last one may give a reader of bytes. */
  getReader(options?: undefined): unknown;
}

/**
 * Whatever can be read as a stream. A Uni or a promise is a stream of one item, or of none if its result is null.
 * An Observable must be marked as one, as RxJS's and the browser's are, to be told from a publisher.
 */
export type StreamLike<T = unknown> =
  | Multi<T>
  | UniLike<T | null | undefined>
  | (Iterable<T> & object)
  | AsyncIterable<T>
  | Publisher<T>
  | (ObservableLike<T> & ({ pipe: unknown } | { '@@observable': unknown }))
  | ObservableSource<T>
  | ReadableStreamLike<T>;

/** The items of anything that can be read as a stream. */
export type ElementOf<S> =
  S extends Multi<infer T>
    ? T
    : S extends PromiseLike<unknown>
      ? NonNullable<ItemOf<S>>
      : S extends AsyncIterable<infer T> | Iterable<infer T>
        ? T
        : PushedBy<S>;

/** The items of each stream in a tuple. */
export type ElementsOf<Ss> = { -readonly [K in keyof Ss]: ElementOf<Ss[K]> };

/** Inference sees only a method's last overload, which in RxJS is the one that takes a function. */
type PushedBy<S> = S extends { subscribe(next: (item: infer T) => void): { unsubscribe(): void }; pipe: unknown }
  ? T
  : S extends ObservableLike<infer T>
    ? T
    : S extends ObservableSource<infer T>
      ? T
      : S extends Publisher<infer T>
        ? T
        : S extends ReadableStreamLike<infer T>
          ? T
          : never;

/** Any value as a failure, or a function that makes one. Spelled out, so that the function's parameters are typed. */
export type FailureOr<Args extends unknown[] = []> =
  ((...args: Args) => unknown) | NonNullable<unknown> | null | undefined;

/** What `yield* uni` reads inside `Uni.createFrom().steps(…)`. It is not for other use. */
export interface UniIterator<T> {
  /** Gives the Uni itself, and then returns the item that it is sent. */
  next(item?: unknown): IteratorResult<Uni<T>, T>;
  /** Throws `failure`. The second parameter keeps a Uni from passing for an `Iterable` in any overload. */
  throw(failure: unknown, notIterable: never): IteratorResult<Uni<T>, T>;
}
