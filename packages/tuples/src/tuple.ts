/** The positions of a tuple, counted from 1 as in `getItem1()`. */
type Position = 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9;

/** The array index of each position. */
type IndexOf = [never, '0', '1', '2', '3', '4', '5', '6', '7', '8'];

type Items = readonly unknown[];

type PositionsOf<A extends Items> = { [P in Position]: IndexOf[P] extends keyof A ? P : never }[Position];

type ItemAt<A extends Items, P extends Position> = A[IndexOf[P] & keyof A];

type Replaced<A extends Items, P extends Position, R> = { [K in keyof A]: K extends IndexOf[P] ? R : A[K] };

type Getters<A extends Items> = {
  /** The item at this position, counted from 1. */
  readonly [P in PositionsOf<A> as `getItem${P}`]: () => ItemAt<A, P>;
};

type Mappers<A extends Items> = {
  /** A new tuple in which the item at this position is what `mapper` makes of it. Throws what `mapper` throws. */
  readonly [P in PositionsOf<A> as `mapItem${P}`]: <R>(mapper: (item: ItemAt<A, P>) => R) => Tuple<Replaced<A, P, R>>;
};

interface Methods<A extends Items> {
  /** The item at `index`, counted from 0. Throws a `RangeError` if the tuple has no such index. */
  nth<I extends number>(index: I): `${I}` extends keyof A ? A[I] : A[number];
  /** The number of items. */
  size(): A['length'];
  /** The items in a new plain array, which the caller may change. */
  asList(): [...A];
  /** Whether `other` is a tuple of the same items. Nested tuples are compared likewise, other objects by identity. */
  equals(other: unknown): boolean;
}

/**
 * A frozen array with a type for each position. It destructures, and serialises, as the array that it is.
 *
 * In a test, it is `toEqual` to a plain array. Vitest's `toStrictEqual` and Node's `assert.deepStrictEqual` also compare
 * classes, and fail: give them `tuple.asList()`.
 */
export type Tuple<A extends Items> = Readonly<A> & Methods<A> & Getters<A> & Mappers<A>;
