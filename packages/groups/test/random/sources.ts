import { EventEmitter } from 'node:events';
import { BufferedEmittingPublisher, Multi, SubmissionPublisher, UnicastProcessor, Uni } from 'mutiny-ts';
import { Boom } from './world.js';
import type { World } from './world.js';

type Stream = Multi<number>;
type MakeSource = (items: number[], world: World) => Stream;

const from = Multi.createFrom();
const later = (millis: number) => Uni.createFrom().voidItem().onItem().delayIt().by(millis);

/** Pushes the items three milliseconds apart, whatever the demand, and returns the way to stop. */
function push(items: number[], emit: (item: number) => void, end: () => void): () => void {
  const running = from
    .iterable(items)
    .call(() => later(3))
    .subscribe()
    .with(emit, undefined, end);
  return () => running.cancel();
}

/** Each emits `items`, and completes. */
export const SOURCES: Record<string, MakeSource> = {
  array: (items, world) => from.iterable(world.list(items)),
  range: (items) => from.range(0, items.length).map((i) => items[i]),
  set: (items) => from.iterable(new Set(items.keys())).map((i) => items[i]),
  iterator: (items, world) =>
    from.iterable(function* () {
      const close = world.acquire('an iterator');
      try {
        for (const item of items) yield world.callback(() => item)();
      } finally {
        close();
      }
    }),
  asyncIterator: (items, world) =>
    from.iterable(async function* () {
      const close = world.acquire('an async iterator');
      try {
        for (const item of items) yield world.callback(() => item)();
      } finally {
        close();
      }
    }),
  burst: (items, world) =>
    from.emitter((emitter) => {
      emitter.onTermination(world.acquire('an emitter'));
      items.forEach((item) => emitter.emit(item));
      emitter.complete();
    }),
  timed: (items, world) =>
    from.emitter((emitter) => {
      emitter.onTermination(world.acquire('an emitter')).onTermination(push(items, emitter.emit, emitter.complete));
    }),
  generator: (items, world) =>
    from.generator(
      0,
      world.callback((i: number, emitter) => (i < items.length ? emitter.emit(items[i]) : emitter.complete(), i + 1)),
    ),
  ticks: (items) =>
    from
      .ticks()
      .every(2)
      .select()
      .first(items.length)
      .onOverflow()
      .buffer()
      .map((i) => items[i]),
  promise: (items, world) =>
    from
      .promise(world.callback(async () => items))
      .onItem()
      .disjoint(),
  uni: (items, world) =>
    world
      .result(items.length, items)
      .onItem()
      .transformToMulti(world.callback((all) => all)),
  repeat: (items, world) =>
    Multi.createBy()
      .repeating()
      .uni(
        () => ({ i: 0 }),
        world.callback((state) => world.result(state.i, items[state.i++])),
      )
      .atMost(items.length),
  pages: (items, world) =>
    Multi.createBy()
      .repeating()
      .pages<{ i: number }>(
        world.callback(({ i } = { i: -1 }) => (i + 1 < items.length ? world.result(i + 1, { i: i + 1 }) : null)),
      )
      .map(({ i }) => items[i]),
  resource: (items, world) =>
    from
      .resource(
        world.callback(() => world.acquire('a resource')),
        world.callback(() => items),
      )
      .withFinalizer((close) => close()),
  promisedResource: (items, world) =>
    from
      .resourceFromUni(
        world.callback(async () => world.acquire('a resource')),
        () => items,
      )
      .withFinalizer((close) => world.result(2, 0).invoke(close)),
  observable: (items, world) =>
    from.observable({
      subscribe(observer: { next(item: number): void; complete(): void }) {
        const [close, stop] = [world.acquire('an Observable'), push(items, observer.next, observer.complete)];
        return { unsubscribe: () => (stop(), close()) };
      },
    }),
  events: (items) =>
    from
      .resource(
        () => {
          const target = new EventEmitter();
          return {
            target,
            stop: push(
              items,
              (item) => target.emit('item', item),
              () => target.emit('end'),
            ),
          };
        },
        ({ target }) => (items.length > 0 ? from.events<number>(target, 'item', { endsOn: 'end' }) : []),
      )
      .withFinalizer(({ stop }) => stop()),
  foreignPublisher: (items) =>
    from.publisher({ subscribe: (subscriber) => from.iterable(items).subscribe(subscriber) }),
  bufferedPublisher: (items) =>
    from.deferred(() => {
      const publisher = BufferedEmittingPublisher.create<number>();
      items.forEach((item) => publisher.emit(item));
      publisher.complete();
      return publisher;
    }),
  latestEmitter: (items) =>
    from
      .emitter<number[]>((emitter) => emitter.emit([...items]).complete(), 'latest')
      .onItem()
      .disjoint(),
  processorAsMulti: (items) =>
    from.deferred(() => from.iterable(items).subscribe().withSubscriber(UnicastProcessor.create<number>()).toMulti()),
  unicastProcessor: (items) =>
    from.deferred(() => from.iterable(items).subscribe().withSubscriber(UnicastProcessor.create<number>())),
  submissionPublisher: (items) =>
    from.deferred(() => {
      const publisher = new SubmissionPublisher<number>({ maxBufferCapacity: 2 });
      queueMicrotask(() => (items.forEach((item) => void publisher.submit(item)), publisher.close()));
      return publisher;
    }),
};

export const failingAfter = (source: Stream): Stream => source.onCompletion().failWith(() => new Boom('the source'));
