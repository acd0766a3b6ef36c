// Shows that ten times the work takes about ten times as long, and that each limit refuses quickly in a small heap.
// Run it with `node --max-old-space-size=256`, after a build. A refusal that does not come makes it exit with 1.
import { rejects } from 'node:assert/strict';
import { loadLibrary, OURS } from './libraries.mjs';

const lib = await loadLibrary(OURS);
const {
  BroadcastProcessor,
  BufferedEmittingPublisher,
  Bulkhead,
  EventBus,
  lines,
  Multi,
  SubmissionPublisher,
  topic,
  Uni,
} = lib;

const TARGET = 12;
const from = Multi.createFrom();
const count = (multi) => multi.collect().count();
const many = (n, make) => Array.from({ length: n }, (_, i) => make(i));
const ignore = () => {};

/** The smaller size, and a run that gives its size back. */
const GROWING = {
  'items through steps': [
    100_000,
    (n) =>
      count(
        from
          .range(0, n)
          .map((x) => x + 1)
          .filter((x) => x > 0),
      ),
  ],
  'items in a buffer': [
    20_000,
    (n) =>
      count(
        from
          .range(0, n)
          .onOverflow()
          .bufferUnconditionally()
          .call(async () => {}),
      ),
  ],
  'sources in a concatenation': [50_000, (n) => count(Multi.concat().streams(many(n, (i) => from.item(() => i))))],
  'sources in a merge': [20_000, (n) => count(Multi.merge().streams(many(n, (i) => Promise.resolve(i))))],
  'Unis in a combination': [
    20_000,
    (n) =>
      Uni.join()
        .all(many(n, (i) => Promise.resolve(i)))
        .andFailFast()
        .map((all) => all.length),
  ],
  'keys of group().by': [
    10_000,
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
    20_000,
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
    5_000,
    (n) => {
      const shared = from.range(0, 10).broadcast().toAtLeast(n);
      return count(Multi.merge().streams(many(n, () => count(shared))));
    },
  ],
  'subscribers of the bus': [
    5_000,
    async (n) => {
      const [bus, numbers] = [new EventBus(), topic('numbers')];
      let calls = 0;
      many(n, () => bus.subscribe(numbers, () => calls++));
      await Promise.all([...many(10, (i) => bus.publish(numbers, i)), bus.close()]);
      return calls / 10;
    },
  ],
  'calls that wait at a bulkhead': [
    10_000,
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
  'collected failures': [
    20_000,
    (n) =>
      Multi.merge()
        .collectFailures()
        .streams(many(n, (i) => from.failure(i)))
        .toUni()
        .onFailure()
        .recoverWithItem(({ errors }) => errors.length),
  ],
};

/** Subscribes, and never requests. */
const stalled = (publisher) =>
  new Promise((resolve, reject) =>
    publisher.subscribe({ onSubscribe: ignore, onItem: ignore, onFailure: reject, onCompletion: resolve }),
  );
const endless = from.range(0, Infinity);

const LIMITS = {
  'an emitter': () =>
    stalled(
      from.emitter((emitter) => {
        while (!emitter.isCancelled()) emitter.emit(0);
      }),
    ),
  'cache()': () => count(endless.cache()),
  'distinct()': () => count(endless.select().distinct()),
  'group().by()': () =>
    count(
      endless
        .group()
        .by((x) => x % 10)
        .onItem()
        .transformToMulti((group) => group)
        .merge(2),
    ),
  'throttled()': () => stalled(endless.select().throttled(0)),
  'lines()': () => count(endless.map(() => 'x'.repeat(1_000)).plug(lines())),
  BufferedEmittingPublisher() {
    const publisher = BufferedEmittingPublisher.create();
    while (publisher.emit(0) > 0);
    return stalled(publisher);
  },
  BroadcastProcessor() {
    const processor = BroadcastProcessor.create();
    const end = stalled(processor);
    processor.onItem(0);
    return end;
  },
  'SubmissionPublisher.submit()'() {
    const publisher = new SubmissionPublisher({ maxBufferCapacity: 1 });
    void stalled(publisher);
    for (let i = 0; i <= 2 ** 20; i++) void publisher.submit(i);
    return publisher.submit(0);
  },
  'bus.publish()'() {
    const [bus, numbers] = [new EventBus(), topic('numbers')];
    void stalled(bus.on(numbers, { bufferSize: 1 }));
    for (let i = 0; i <= 2 ** 20; i++) void bus.publish(numbers, i);
    return bus.publish(numbers, 0);
  },
};

async function millis(run) {
  const start = performance.now();
  await run();
  return performance.now() - start;
}

/** The best of several runs, since the others only add the machine's noise. */
async function best(run, n) {
  let least = Infinity;
  for (let round = 0; round < 5; round++) {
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
  await best(run, n * 10);
  console.log(`| ${name} | ${n} | ${((await best(run, n * 10)) / (await best(run, n))).toFixed(1)} times as long |`);
}

console.log('\n| Limit of | Refuses after |\n| --- | --- |');
for (const [name, run] of Object.entries(LIMITS)) {
  const time = await millis(() => rejects(async () => await run(), /BackPressureFailure|maxLength/));
  console.log(`| ${name} | ${time.toFixed(0)} ms |`);
}
