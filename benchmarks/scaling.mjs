// Shows that ten times the work takes about ten times as long. It needs a build.
// The sizes are large enough that both runs outgrow V8's young generation. Otherwise only the larger would pay for moving its objects.
import { loadLibrary, OURS } from './libraries.mjs';

const { Bulkhead, EventBus, Multi, topic, Uni } = await loadLibrary(OURS);

const TARGET = 12;
const from = Multi.createFrom();
const count = (multi) => multi.collect().count();
const many = (n, make) => Array.from({ length: n }, (_, i) => make(i));

/** The smaller size, and a run that gives its size back. */
const GROWING = {
  'items through steps': [
    1_000_000,
    (n) =>
      count(
        from
          .range(0, n)
          .map((x) => x + 1)
          .filter((x) => x > 0),
      ),
  ],
  'items in a buffer': [
    100_000,
    (n) =>
      count(
        from
          .range(0, n)
          .onOverflow()
          .bufferUnconditionally()
          .call(async () => {}),
      ),
  ],
  'sources in a concatenation': [200_000, (n) => count(Multi.concat().streams(many(n, (i) => from.item(() => i))))],
  'sources in a merge': [100_000, (n) => count(Multi.merge().streams(many(n, (i) => Promise.resolve(i))))],
  'Unis in a combination': [
    200_000,
    (n) =>
      Uni.join()
        .all(many(n, (i) => Promise.resolve(i)))
        .andFailFast()
        .map((all) => all.length),
  ],
  'keys of group().by': [
    50_000,
    (n) =>
      count(
        from
          .range(0, n)
          .group()
          .by((x) => x)
          .onItem()
          .transformToMulti((group) => group)
          .merge(n),
      ),
  ],
  'keys of mergeByKey': [
    100_000,
    (n) =>
      count(
        from
          .range(0, n)
          .onItem()
          .transformToUni(async (x) => x)
          .mergeByKey((x) => x),
      ),
  ],
  'subscribers of a broadcast': [
    30_000,
    (n) => {
      const shared = from.range(0, 10).broadcast().toAtLeast(n);
      return count(Multi.merge().streams(many(n, () => count(shared))));
    },
  ],
  'subscribers of the bus': [
    30_000,
    async (n) => {
      const [bus, numbers] = [new EventBus(), topic('numbers')];
      let calls = 0;
      many(n, () => bus.subscribe(numbers, () => calls++));
      await Promise.all([...many(10, (i) => bus.publish(numbers, i)), bus.close()]);
      return calls / 10;
    },
  ],
  'calls that wait at a bulkhead': [
    100_000,
    (n) => {
      const call = Uni.createFrom()
        .promise(async () => 1)
        .guardedBy(new Bulkhead({ concurrency: 1, queue: n }));
      return Uni.join()
        .all(many(n, () => call))
        .andFailFast()
        .map((all) => all.length);
    },
  ],
  'promises in Promise.all, as a floor': [
    200_000,
    async (n) => (await Promise.all(many(n, async (i) => await i))).length,
  ],
  'collected failures': [
    200_000,
    (n) =>
      Multi.merge()
        .collectFailures()
        .streams(many(n, (i) => from.failure(i)))
        .toUni()
        .onFailure()
        .recoverWithItem(({ errors }) => errors.length),
  ],
};

async function millis(run) {
  const start = performance.now();
  await run();
  return performance.now() - start;
}

/** The best of several runs, since the others only add the machine's noise. */
async function best(run, n) {
  let least = Infinity;
  for (let round = 0; round < 3; round++) {
    least = Math.min(
      least,
      await millis(async () => {
        if ((await run(n)) !== n) throw new Error('Wrong answer');
      }),
    );
  }
  return least;
}

console.log(`| Ten times the | From | Takes, of at most ${TARGET} |\n| --- | --- | --- |`);
for (const [name, [n, run]] of Object.entries(GROWING)) {
  console.log(`| ${name} | ${n} | ${((await best(run, n * 10)) / (await best(run, n))).toFixed(1)} times as long |`);
}
