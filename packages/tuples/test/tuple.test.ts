import { Tuple2, Tuple3, Tuple4, Tuple5, Tuple6, Tuple7, Tuple8, Tuple9 } from '@mutiny-ts/tuples';

describe.each(
  [Tuple2, Tuple3, Tuple4, Tuple5, Tuple6, Tuple7, Tuple8, Tuple9].map((type, i): [number, any] => [i + 2, type]),
)('Tuple%i', (length, type) => {
  const items = [...'abcdefghi'].slice(0, length);
  const tuple = type.of(...items);

  it('is a frozen array that spreads and serialises as one', () => {
    expect([Array.isArray(tuple), Object.isFrozen(tuple)]).toEqual([true, true]);
    expect([[...tuple], JSON.stringify(tuple), tuple.size()]).toEqual([items, JSON.stringify(items), length]);
  });

  it('counts from 1 in getItemN and from 0 in nth', () => {
    expect(items.map((_, i) => tuple[`getItem${i + 1}`]())).toEqual(items);
    expect(items.map((_, i) => tuple.nth(i))).toEqual(items);
  });

  it('has no accessor past its length', () => {
    expect([tuple[`getItem${length + 1}`], tuple[`mapItem${length + 1}`]]).toEqual([undefined, undefined]);
    for (const index of [length, -1, 0.5, NaN]) expect(() => tuple.nth(index)).toThrow(`got ${index}`);
  });

  it('maps one position into a new tuple', () => {
    items.forEach((item, i) => {
      const mapped = tuple[`mapItem${i + 1}`]((...args: unknown[]) => args);
      expect(mapped).toStrictEqual(type.of(...items.map((each) => (each === item ? [item] : each))));
    });
    expect([...tuple]).toEqual(items);
  });

  it('recognises tuples of its own length only', () => {
    const another = length === 2 ? Tuple3.of(1, 2, 3) : Tuple2.of(1, 2);
    expect([tuple, items, another, null].map((value) => value instanceof type)).toEqual([true, false, false, false]);
  });

  it('refuses another number of items', () => {
    expect(() => type.of(...items, 'more')).toThrow(
      `Tuple${length}.of(...items): pass ${length} items; got ${length + 1}`,
    );
    expect(() => type.of(...items.slice(1))).toThrow(RangeError);
  });
});

const pair = Tuple2.of(1, 2);

it('asList gives a plain copy, and array methods give plain arrays', () => {
  pair.asList().push(3);
  expect([pair.asList(), pair.map((n) => n * 2), pair.filter((n) => n > 1), pair.slice(1)]).toStrictEqual([
    [1, 2],
    [2, 4],
    [2],
    [2],
  ]);
});

it('mapItemN refuses a missing mapper, and throws what a mapper throws', () => {
  expect(() => pair.mapItem2(undefined as any)).toThrow('mapItem2(mapper): mapper must be a function; got undefined');
  expect(() => pair.mapItem1(() => JSON.parse('{'))).toThrow(SyntaxError);
});

it.each([
  ['the same items', pair, Tuple2.of(1, 2), true],
  ['NaN and zeros', Tuple2.of(NaN, 0), Tuple2.of(NaN, -0), true],
  ['nested tuples', Tuple2.of(pair, 3), Tuple2.of(Tuple2.of(1, 2), 3), true],
  ['another order', pair, Tuple2.of(2, 1), false],
  ['a longer tuple', pair, Tuple3.of(1, 2, undefined), false],
  ['null and undefined', Tuple2.of(null, 1), Tuple2.of(undefined, 1), false],
  ['objects that only look alike', Tuple2.of({}, 1), Tuple2.of({}, 1), false],
  ['a plain array', pair, [1, 2], false],
  ['null', pair, null, false],
])('equals gives the right answer for %s', (_, tuple, other, expected) => {
  expect(tuple.equals(other)).toBe(expected);
});
