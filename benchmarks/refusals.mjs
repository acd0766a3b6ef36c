// Shows that each limit refuses quickly in a small heap. Run it with `node --max-old-space-size=256`, after a build.
// A refusal that does not come makes it exit with 1.
import { rejects } from 'node:assert/strict';
import { loadLibrary, OURS } from './libraries.mjs';

const { BroadcastProcessor, BufferedEmittingPublisher, EventBus, lines, Multi, SubmissionPublisher, topic } =
  await loadLibrary(OURS);

const from = Multi.createFrom();
const count = (multi) => multi.collect().count();
const ignore = () => {};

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

console.log('| Limit of | Refuses after |\n| --- | --- |');
for (const [name, run] of Object.entries(LIMITS)) {
  const start = performance.now();
  await rejects(async () => await run(), /BackPressureFailure|maxLength/);
  console.log(`| ${name} | ${(performance.now() - start).toFixed(0)} ms |`);
}
