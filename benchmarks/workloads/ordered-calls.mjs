import { setTimeout as sleep } from 'node:timers/promises';
import { integers } from '../fixtures.mjs';

const COUNT = 160;
const CONCURRENCY = 8;

const call = (n) => sleep(n % 8 === 0 ? 40 : 2, n);

// p-map holds every result until the end. The window lets ours hold as many.
export default {
  title: '160 calls in order, 8 at once, every eighth 20 times as slow',
  operations: COUNT,
  target: 0.95,
  input: () => integers(COUNT),
  expected: integers(COUNT),
  versions: {
    'mutiny-ts':
      ({ Multi }, array) =>
      () =>
        Multi.createFrom()
          .iterable(array)
          .onItem()
          .transformToUni(call)
          .mergeOrdered(CONCURRENCY, COUNT)
          .collect()
          .asList(),

    'p-map':
      ({ pMap }, array) =>
      () =>
        pMap(array, call, { concurrency: CONCURRENCY }),
  },
};
