import { setImmediate as turn } from 'node:timers/promises';
import { Multi, Uni } from 'mutiny-ts';
import { EventBus, topic } from 'mutiny-ts/bus';
import type * as Bus from 'mutiny-ts/bus';
import { gate, Log, never, range } from './support.js';

const numbers = topic<number>('numbers');
const uni = Uni.createFrom();
type Fill = (publish: (n: number) => Promise<void>) => unknown;

const oneByOne: Fill = async (publish) => {
  await turn();
  for (const n of range(5)) await publish(n);
};

async function fillsOwnQueue(bus: EventBus, fill: Fill) {
  const log = new Log<number>();
  bus.subscribe(numbers, (n) => (n < 0 ? fill((m) => bus.publish(numbers, m)) : log.add(n)), { bufferSize: 1 });
  await bus.publish(numbers, -1);
  return log.reaches(5);
}

it.each<[string, Fill]>([
  ['a Multi', async (publish) => (await turn(), await Multi.createFrom().range(0, 5).forEach(publish))],
  ['a Uni', async (publish) => await uni.promise(async () => oneByOne(publish))],
  [
    'a timeout',
    (publish) =>
      uni
        .promise(async () => oneByOne(publish))
        .ifNoItem()
        .after('1h')
        .fail(),
  ],
  ['a race', (publish) => Promise.race([never(), oneByOne(publish)])],
  ['a callback', (publish) => new Promise((resolve) => setImmediate(() => resolve(oneByOne(publish))))],
])('a handler that fills its own queue through %s finishes', async (_, fill) => {
  expect(await fillsOwnQueue(new EventBus(), fill)).toEqual(range(5));
});

it('holds back work that has outlived the call which started it', async () => {
  const [bus, later, published] = [new EventBus(), gate(), [] as number[]];
  const background = async () => {
    await later.opened;
    for (const n of range(5)) await bus.publish(numbers, n).then(() => published.push(n));
  };
  const subscription = bus.subscribe(numbers, (n) => (n < 0 ? void background() : never()), { bufferSize: 1 });
  await bus.publish(numbers, -1);
  await turn();
  later.open();
  await turn();
  expect(published).toEqual([0, 1]);
  subscription.cancel();
});

it('lets a dead letter through whose handler waits for the one that sends it', async () => {
  const [bus, dead, log] = [new EventBus({ onError() {} }), topic<Bus.DeadLetter<number>>('dead'), new Log<number>()];
  bus.subscribe(numbers, (n) => (n < 10 ? Promise.reject(n) : log.add(n)), { bufferSize: 1, deadLetter: dead });
  bus.subscribe(dead, ({ event }) => bus.publish(numbers, event + 10), { bufferSize: 1 });
  await Promise.all(range(8).map((n) => bus.publish(numbers, n)));
  expect(await log.reaches(8)).toEqual(range(8).map((n) => n + 10));
});

describe('on a host with no AsyncLocalStorage and no FinalizationRegistry', () => {
  let bare: typeof Bus;
  let bareUni: typeof Uni;
  beforeAll(() => {
    const { getBuiltinModule } = process;
    const { FinalizationRegistry } = globalThis;
    Object.assign(process, { getBuiltinModule: undefined });
    Object.assign(globalThis, { FinalizationRegistry: undefined });
    try {
      jest.isolateModules(() => {
        bare = jest.requireActual('mutiny-ts/bus');
        bareUni = jest.requireActual('mutiny-ts').Uni;
      });
    } finally {
      Object.assign(process, { getBuiltinModule });
      Object.assign(globalThis, { FinalizationRegistry });
    }
  });

  it.each<[string, Fill]>([
    ['awaits its publishes', oneByOne],
    ['returns a Uni that does', (publish) => bareUni.createFrom().promise(() => oneByOne(publish) as Promise<void>)],
  ])('a handler that %s finishes', async (_, fill) => {
    expect(await fillsOwnQueue(new bare.EventBus(), fill)).toEqual(range(5));
  });
});

it('completes the streams of other topics at close, while a handler with dead letters waits for that', async () => {
  const bus = new EventBus();
  const count = bus.on(topic('other')).collect().count().toPromise();
  bus.subscribe(numbers, () => count, { deadLetter: topic<Bus.DeadLetter>('dead') });
  await bus.publish(numbers, 1);
  await bus.close();
  expect(await count).toBe(0);
});
