// The run-time side of tuples. Their types are in tuple.ts, since a class cannot extend `[T1, T2]`.

type Mapper = (item: unknown) => unknown;

/** What all tuples share. Each subclass adds one position, so a tuple has the accessors of its own length only. */
export class TupleArray extends Array<unknown> {
  constructor(items: readonly unknown[]) {
    // An array that starts out with non-numbers never changes its layout, which makes freezing it five times as fast.
    super(undefined, undefined);
    for (let i = 0; i < items.length; i++) this[i] = items[i];
  }

  /** `map`, `filter` and `slice` give plain arrays, since their results have no fixed length. */
  static override get [Symbol.species](): ArrayConstructor {
    return Array;
  }

  nth(index: number): unknown {
    if (Number.isInteger(index) && index >= 0 && index < this.length) return this[index];
    throw new RangeError(`nth(index): index must be a whole number from 0 to ${this.length - 1}; got ${String(index)}`);
  }

  size(): number {
    return this.length;
  }

  asList(): unknown[] {
    return [...this];
  }

  equals(other: unknown): boolean {
    return other instanceof TupleArray && other.length === this.length && this.every((x, i) => same(x, other[i]));
  }

  getItem1(): unknown {
    return this[0];
  }

  mapItem1(mapper: Mapper): unknown {
    return mapAt(this, 0, mapper);
  }
}

class Tuple2 extends TupleArray {
  getItem2(): unknown {
    return this[1];
  }

  mapItem2(mapper: Mapper): unknown {
    return mapAt(this, 1, mapper);
  }
}

class Tuple3 extends Tuple2 {
  getItem3(): unknown {
    return this[2];
  }

  mapItem3(mapper: Mapper): unknown {
    return mapAt(this, 2, mapper);
  }
}

class Tuple4 extends Tuple3 {
  getItem4(): unknown {
    return this[3];
  }

  mapItem4(mapper: Mapper): unknown {
    return mapAt(this, 3, mapper);
  }
}

class Tuple5 extends Tuple4 {
  getItem5(): unknown {
    return this[4];
  }

  mapItem5(mapper: Mapper): unknown {
    return mapAt(this, 4, mapper);
  }
}

class Tuple6 extends Tuple5 {
  getItem6(): unknown {
    return this[5];
  }

  mapItem6(mapper: Mapper): unknown {
    return mapAt(this, 5, mapper);
  }
}

class Tuple7 extends Tuple6 {
  getItem7(): unknown {
    return this[6];
  }

  mapItem7(mapper: Mapper): unknown {
    return mapAt(this, 6, mapper);
  }
}

class Tuple8 extends Tuple7 {
  getItem8(): unknown {
    return this[7];
  }

  mapItem8(mapper: Mapper): unknown {
    return mapAt(this, 7, mapper);
  }
}

class Tuple9 extends Tuple8 {
  getItem9(): unknown {
    return this[8];
  }

  mapItem9(mapper: Mapper): unknown {
    return mapAt(this, 8, mapper);
  }
}

const CLASSES = [Tuple2, Tuple3, Tuple4, Tuple5, Tuple6, Tuple7, Tuple8, Tuple9];

/** Makes the tuple of two to nine items. */
export function freezeTuple(items: readonly unknown[]): unknown {
  return Object.freeze(new CLASSES[items.length - 2](items));
}

function mapAt(tuple: TupleArray, index: number, mapper: Mapper): unknown {
  if (typeof mapper !== 'function') {
    throw new TypeError(`mapItem${index + 1}(mapper): mapper must be a function; got ${String(mapper)}`);
  }
  const items = tuple.asList();
  items[index] = mapper(items[index]);
  return freezeTuple(items);
}

function same(a: unknown, b: unknown): boolean {
  return a === b || Object.is(a, b) || (a instanceof TupleArray && a.equals(b));
}
