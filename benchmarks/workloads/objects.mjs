import { integers, sumBelow } from '../fixtures.mjs';

const COUNT = 200_000;

const isActive = (account) => account.active;
const toEntry = (account) => ({ cents: account.id * 100 });
const addEntry = (sum, entry) => sum + entry.cents;

export default {
  title: 'filter, map, reduce over 200,000 objects',
  operations: COUNT,
  target: 1,
  input: () => integers(COUNT).map((id) => ({ id, active: id % 2 === 0 })),
  expected: 200 * sumBelow(COUNT / 2),
  versions: {
    'mutiny-ts':
      ({ Multi }, accounts) =>
      () =>
        Multi.createFrom().iterable(accounts).filter(isActive).map(toEntry).collect().reduce(0, addEntry),

    rxjs:
      ({ from, filter, map, reduce, lastValueFrom }, accounts) =>
      () =>
        lastValueFrom(from(accounts).pipe(filter(isActive), map(toEntry), reduce(addEntry, 0))),

    most:
      ({ fromArray, filter, map, reduce }, accounts) =>
      () =>
        reduce(addEntry, 0, map(toEntry, filter(isActive, fromArray(accounts)))),

    effect:
      ({ Effect, Stream }, accounts) =>
      () =>
        Stream.fromArray(accounts).pipe(
          Stream.filter(isActive),
          Stream.map(toEntry),
          Stream.runFold(() => 0, addEntry),
          Effect.runPromise,
        ),
  },
};
