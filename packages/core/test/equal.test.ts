import { runInNewContext } from 'node:vm';
import { equal } from '../src/base/values/equal.js';

class Point {
  constructor(readonly x: number) {}
}

class Secret {
  readonly #value: number;

  constructor(value: number) {
    this.#value = value;
  }

  get value(): number {
    return this.#value;
  }
}

function cycle(n: number): object {
  const node = { n, next: {} };
  return (node.next = node);
}

const mapOf = (...entries: [unknown, unknown][]) => new Map(entries);
const symbol = Symbol();

describe('equal', () => {
  it.each<[string, (n: number) => unknown]>([
    ['nested fields', (n) => ({ a: [{ n }] })],
    ['symbol keys', (n) => ({ [symbol]: n })],
    ['instances', (n) => new Point(n)],
    ['dates', (n) => new Date(n)],
    ['errors', (n) => new Error('failed', { cause: n })],
    ['regular expressions', (n) => new RegExp(`${n}`)],
    ['search parameters', (n) => new URLSearchParams(`n=${n}`)],
    ['typed arrays', (n) => Float64Array.of(NaN, n)],
    ['buffers', (n) => Uint8Array.of(n).buffer],
    ['views', (n) => new DataView(Uint8Array.of(n).buffer)],
    ['the values of a Map', (n) => mapOf(['key', { n }])],
    ['the keys of a Map', (n) => mapOf([{ n }, 0])],
    ['the members of a Set', (n) => new Set([0, { n }])],
    ['cycles', cycle],
  ])('compares %s', (_, make) => {
    expect(equal(make(1), make(1))).toBe(true);
    expect(equal(make(1), make(2))).toBe(false);
  });

  it.each<[string, unknown, unknown, boolean]>([
    ['NaN and NaN', NaN, NaN, true],
    ['0 and -0', 0, -0, true],
    ['values of two realms', runInNewContext('({ a: new Map([[1, []]]) })'), { a: mapOf([1, []]) }, true],
    ['Sets in two orders', new Set([1, [2], [3]]), new Set([[3], [2], 1]), true],
    ['Sets that repeat different members', new Set([[1], [1], [2]]), new Set([[1], [2], [2]]), false],
    ['an instance and a literal', new Point(1), { x: 1 }, false],
    ['two undefined fields', { a: undefined }, { b: undefined }, false],
    ['two undefined entries', mapOf(['a', undefined]), mapOf(['b', undefined]), false],
  ])('tells of %s', (_, a, b, expected) => {
    expect([equal(a, b), equal(b, a)]).toEqual([expected, expected]);
  });

  it('pairs equal keys by their values', () => {
    const [first, second] = [{}, {}];
    expect(equal(mapOf([first, 1], [second, 2]), mapOf([first, 2], [second, 1]))).toBe(true);
  });

  it.each<[string, (n: number) => unknown]>([
    ['private fields', (n) => new Secret(n)],
    ['private fields and a symbol', (n) => Object.assign(new Secret(n), { [symbol]: 0 })],
    ['a promise', (n) => Object.assign(Promise.resolve(n), { label: '' })],
    ['a WeakMap', (n) => new WeakMap([[Point, n]])],
    ['an iterator', (n) => [n].values()],
    ['a closure', (n) => () => n],
  ])('holds hidden state equal only to itself: %s', (_, make) => {
    const value = make(1);
    expect(equal([value], [value])).toBe(true);
    expect(equal([value], [make(2)])).toBe(false);
  });

  it('compares each entry of a large Map once', () => {
    let reads = 0;
    const counted = () => Object.defineProperty({}, 'n', { enumerable: true, get: () => (reads++, 0) });
    const keys = [...Array(10_000).keys()];
    const build = () => new Map(keys.reverse().map((key) => [key, counted()]));

    expect(equal(build(), build())).toBe(true);
    expect(reads).toBe(2 * keys.length);
  });

  it('compares large Sets with no search, which would take minutes', () => {
    const keys = [...Array(300_000).keys()];
    const set = new Set(keys);

    expect(equal(set, new Set(keys.reverse()))).toBe(true);
    expect(equal(set, new Set(keys.map((key) => -key)))).toBe(false);
  });
});
