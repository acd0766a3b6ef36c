import { runInNewContext } from 'node:vm';
import { Multi, Uni } from 'mutiny-ts';
import { upTo } from '../support/values.js';

const multi = Multi.createFrom();
const plain = <T>(array: T[]): Iterable<T> => ({ [Symbol.iterator]: () => array[Symbol.iterator]() });

async function oneByOne(stream: Multi<unknown>) {
  const items = [];
  for await (const item of stream) items.push(item);
  return items;
}

type Read = (items: Iterable<number>) => Multi<any>;
const READERS: [string, Read][] = [
  ['a source', (items) => multi.iterable(items)],
  [
    'stages',
    (items) =>
      multi
        .iterable(items)
        .filter(() => true)
        .map((n) => n),
  ],
  ['concatMap', (items) => multi.item(0).concatMap(() => items)],
  ['flatMap', (items) => multi.item(0).flatMap(() => items)],
  [
    'mergeOrdered',
    (items) =>
      multi
        .item(0)
        .onItem()
        .transformToMulti(() => items)
        .mergeOrdered(),
  ],
  ['concat', (items) => Multi.concat().streams(items, [])],
  [
    'zip',
    (items) =>
      Multi.zip()
        .streams(items, upTo(9))
        .using((n) => n),
  ],
];

describe.each(READERS)('%s', (_, read) => {
  it.each<[string, (array: number[], n: number) => unknown]>([
    ['grows', (array, n) => n > 1 && n < 6 && array.push(n + 2)],
    ['shrinks', (array) => array.pop()],
  ])('gives the items of the plain path if an array %s in a handler', async (_, change) => {
    const run = (wrap: (array: number[]) => Iterable<number>) => {
      const array = [1, 2, 3];
      return read(wrap(array))
        .invoke((n) => change(array, n))
        .collect()
        .asList();
    };
    expect(await run((array) => array)).toEqual(await run(plain));
  });

  it("follows the iterator of a subclass, and an array's own", async () => {
    class Stack extends Array<number> {
      *[Symbol.iterator](): any {
        for (let i = this.length; i-- > 0;) yield this[i];
      }
    }
    const patched = Object.assign([1, 2, 3], { [Symbol.iterator]: Stack.prototype[Symbol.iterator] });
    for (const items of [Stack.of(1, 2, 3), patched, runInNewContext('[3, 2, 1]')]) {
      expect(await read(items).collect().asList()).toEqual([3, 2, 1]);
    }
  });
});

it('goes on with an inner array that has grown past the demand', async () => {
  const array = [1];
  const growing = multi
    .item(0)
    .concatMap(() => array)
    .invoke((n) => n < 4 && array.push(n + 1));
  expect(await oneByOne(growing)).toEqual([1, 2, 3, 4]);
});

it('makes no row from what a handler has taken out of a long array', async () => {
  const array = upTo(300);
  const rows = Multi.zip()
    .streams(array, upTo(300))
    .using((n) => n)
    .invoke(() => (array.length = 200));
  expect(await rows.collect().asList()).toEqual(upTo(200));
});

it('takes one result from a subclass of Promise that calls back twice', async () => {
  class Twice extends Promise<number> {
    then(onItem: any): any {
      onItem(1);
      onItem(2);
    }
  }
  expect(
    await multi
      .items(0, 0)
      .concatMap(() => new Twice(() => {}))
      .collect()
      .asList(),
  ).toEqual([1, 1]);
});

it('drives a wrapped generator by its own methods', async () => {
  const body = function* () {
    return yield* Uni.createFrom().item(4);
  };
  const wrap = (inner: Generator) => ({ next: (item) => inner.next(item), throw() {}, [Symbol.iterator]() {} });
  expect(await Uni.createFrom().steps(new Proxy(body, { apply: (target) => wrap(target()) }))).toBe(4);
});

it.each([false, true])('listens only once to a promise that many chains are built on (frozen: %p)', (isFrozen) => {
  const promise = new Promise(() => {});
  const then = (promise.then = jest.fn());
  if (isFrozen) Object.freeze(promise);
  for (let i = 0; i < 3; i++) Uni.createFrom().promise(promise);
  expect(then).toHaveBeenCalledTimes(1);
});
