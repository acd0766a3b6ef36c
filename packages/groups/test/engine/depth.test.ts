import { Multi, Uni } from 'mutiny-ts';
import { upTo } from '../support/values.js';

const uni = Uni.createFrom();
const multi = Multi.createFrom();
const list = (stream: Multi<unknown>) => stream.collect().asList();
const LENGTHS = [0, 46, 47, 48, 95, 200, 450, 600, 900];

describe.each<[string, Multi<unknown>, unknown[]]>([
  ['drop()', multi.items(1, 2, 3).onOverflow().drop(), [1, 2, 3]],
  [
    'dropPreviousItems()',
    multi
      .iterable(new Set([1, 2, 3]))
      .onOverflow()
      .dropPreviousItems(),
    [1, 2, 3],
  ],
  [
    'switchToLatest()',
    multi
      .items(1, 2, 3)
      .onItem()
      .transformToUni((n) => uni.item(() => n))
      .switchToLatest(),
    [1, 2, 3],
  ],
  [
    'ignoreWhileBusy()',
    multi
      .items(1, 2, 3)
      .onItem()
      .transformToUni((n) => uni.item(() => n))
      .ignoreWhileBusy(),
    [1, 2, 3],
  ],
  [
    'a race',
    Uni.combine()
      .any()
      .of(list(multi.item(1)), uni.item('second'))
      .toMulti(),
    [[1]],
  ],
])('%s gives one result', (_, stream, items) => {
  it('behind a chain of any length', async () => {
    for (const length of LENGTHS) {
      const chain = upTo(length).reduce((above) => above.concatMap((item) => [item]), stream);
      expect([length, await list(chain)]).toEqual([length, items]);
    }
  });

  it('inside any number of combinations', async () => {
    for (let depth = 0, nested: Uni<unknown> = list(stream); depth < 800; depth++) {
      if (depth % 7 === 0) expect([depth, await nested]).toEqual([depth, items]);
      nested = nested.and(uni.item(0)).map(([first]) => first);
    }
  });

  it('for each caller of a lock that is handed on synchronously', async () => {
    const waiters: (() => void)[] = [];
    const release = () => waiters.shift()?.();
    const lock = uni.emitter((emitter) => void waiters.push(() => emitter.complete(null)));
    const job = lock.chain(() => list(stream)).invoke(release);
    const results = Promise.all(upTo(2_000).map(() => job.toPromise()));
    release();
    expect(await results).toEqual(upTo(2_000).map(() => items));
  });
});

it('never starts the loser of a race, however deep the race is', async () => {
  const loser = jest.fn();
  let nested: Uni<unknown> = uni.item(1);
  for (let depth = 0; depth < 2_000; depth++) nested = nested.or().unis(uni.item(loser));
  expect([await nested, loser.mock.calls]).toEqual([1, []]);
});

it('lets each caller of a lock subscribe before it goes on', () => {
  const waiters: (() => void)[] = [];
  const heard: unknown[] = [];
  const job = uni
    .emitter((emitter) => void waiters.push(() => emitter.complete(null)))
    .invoke(() => {
      const target = new EventTarget();
      multi
        .events(target, 'ping')
        .subscribe()
        .with((event) => heard.push(event));
      target.dispatchEvent(new Event('ping'));
      waiters.shift()?.();
    });
  upTo(500).forEach(() => job.subscribe().with(() => {}));
  waiters.shift()!();
  expect(heard).toHaveLength(500);
});
