import type { Tuple } from './tuple.js';
import { freezeTuple, TupleArray } from './tuple-array.js';

/** The value behind `Tuple2` to `Tuple9`: it makes tuples of one length, and recognises them with `instanceof`. */
export interface TupleFactory<Shape extends readonly unknown[]> {
  /** Makes a frozen tuple. Throws a `RangeError` if the number of items is wrong. */
  of<A extends Shape>(...items: A): Tuple<A>;
  [Symbol.hasInstance](value: unknown): value is Tuple<Shape>;
}

function factory<Shape extends readonly unknown[]>(length: Shape['length']): TupleFactory<Shape> {
  // A class, so that tools which expect a constructor beside `instanceof` accept it.
  return class {
    static of<A extends Shape>(...items: A): Tuple<A> {
      if (items.length === length) return freezeTuple(items) as Tuple<A>;
      throw new RangeError(`Tuple${length}.of(...items): pass ${length} items; got ${items.length}`);
    }

    static [Symbol.hasInstance](value: unknown): value is Tuple<Shape> {
      return value instanceof TupleArray && value.length === length;
    }
  };
}

type U = unknown;

/** A read-only array of two items, each with its own type. */
export type Tuple2<T1, T2> = Tuple<[T1, T2]>;
/** Makes a tuple of two items with `of`, and recognises one with `instanceof`. */
export const Tuple2 = /* @__PURE__ */ factory<[U, U]>(2);

/** A read-only array of three items, each with its own type. */
export type Tuple3<T1, T2, T3> = Tuple<[T1, T2, T3]>;
/** Makes a tuple of three items with `of`, and recognises one with `instanceof`. */
export const Tuple3 = /* @__PURE__ */ factory<[U, U, U]>(3);

/** A read-only array of four items, each with its own type. */
export type Tuple4<T1, T2, T3, T4> = Tuple<[T1, T2, T3, T4]>;
/** Makes a tuple of four items with `of`, and recognises one with `instanceof`. */
export const Tuple4 = /* @__PURE__ */ factory<[U, U, U, U]>(4);

/** A read-only array of five items, each with its own type. */
export type Tuple5<T1, T2, T3, T4, T5> = Tuple<[T1, T2, T3, T4, T5]>;
/** Makes a tuple of five items with `of`, and recognises one with `instanceof`. */
export const Tuple5 = /* @__PURE__ */ factory<[U, U, U, U, U]>(5);

/** A read-only array of six items, each with its own type. */
export type Tuple6<T1, T2, T3, T4, T5, T6> = Tuple<[T1, T2, T3, T4, T5, T6]>;
/** Makes a tuple of six items with `of`, and recognises one with `instanceof`. */
export const Tuple6 = /* @__PURE__ */ factory<[U, U, U, U, U, U]>(6);

/** A read-only array of seven items, each with its own type. */
export type Tuple7<T1, T2, T3, T4, T5, T6, T7> = Tuple<[T1, T2, T3, T4, T5, T6, T7]>;
/** Makes a tuple of seven items with `of`, and recognises one with `instanceof`. */
export const Tuple7 = /* @__PURE__ */ factory<[U, U, U, U, U, U, U]>(7);

/** A read-only array of eight items, each with its own type. */
export type Tuple8<T1, T2, T3, T4, T5, T6, T7, T8> = Tuple<[T1, T2, T3, T4, T5, T6, T7, T8]>;
/** Makes a tuple of eight items with `of`, and recognises one with `instanceof`. */
export const Tuple8 = /* @__PURE__ */ factory<[U, U, U, U, U, U, U, U]>(8);

/** A read-only array of nine items, each with its own type. */
export type Tuple9<T1, T2, T3, T4, T5, T6, T7, T8, T9> = Tuple<[T1, T2, T3, T4, T5, T6, T7, T8, T9]>;
/** Makes a tuple of nine items with `of`, and recognises one with `instanceof`. */
export const Tuple9 = /* @__PURE__ */ factory<[U, U, U, U, U, U, U, U, U]>(9);
