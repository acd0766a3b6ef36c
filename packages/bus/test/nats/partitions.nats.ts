import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { topic } from 'mutiny-ts/bus';
import { gate, Log, never, range } from '../support.js';
import { Rig } from './rig.js';

jest.setTimeout(30_000);

const rig = new Rig();
const KEYS = 20;
const key = (n: number): string => `key ${n % KEYS}`;
const unsplit = topic<number>('numbers', { key });
const numbers = topic<number>('numbers', { key, partitions: 8 });
const group = 'g';

const byKey = (events: number[]): number[][] => range(KEYS).map((k) => events.filter((n) => n % KEYS === k));

async function backlog(size: number): Promise<void> {
  const bus = await rig.bus({ redeliverAfter: 500 });
  const subscription = bus.subscribe(numbers, () => {}, { group });
  await subscription.ready;
  subscription.cancel();
  await Promise.all(range(size).map((n) => bus.publish(numbers, n)));
}

it('reads the stored sample, and writes the same', async () => {
  // Users have stored such messages. The sample must never be changed.
  const sample = JSON.parse(readFileSync(join(__dirname, 'format-1-partitions.json'), 'utf8'));
  const orders = topic<{ city: string }>(sample.topic, { key: ({ city }) => city, partitions: sample.partitions });
  const [bus, log] = [await rig.bus({ stream: sample.stream }), new Log()];
  await bus.subscribe(orders, log.add, { group: sample.group }).ready;
  await rig.store(sample.subject, sample.body, sample.headers);
  expect(await log.reaches(1)).toEqual([sample.event]);
  for (const { name, config } of [sample.consumer, sample.record]) {
    expect((await rig.manager.consumers.info(sample.stream, name)).config).toMatchObject(config);
  }
  await bus.publish(orders, sample.event);
  const written = (await rig.manager.streams.getMessage(sample.stream, { seq: 2 }))!;
  expect([written.subject, written.string(), written.header.get('Mutiny-Format')]).toEqual([
    sample.subject,
    sample.body,
    '1',
  ]);
});

it('keeps each key in order, and one at a time, across members', async () => {
  const [log, running] = [new Log<number>(), new Set<string>()];
  const handler = async (n: number): Promise<void> => {
    expect(running).not.toContain(key(n));
    running.add(key(n));
    await rig.connection.flush();
    running.delete(key(n));
    log.add(n);
  };
  for (let i = 0; i < 3; i++) await (await rig.bus()).subscribe(numbers, handler, { group }).ready;
  const bus = await rig.bus();
  await Promise.all(range(400).map((n) => bus.publish(numbers, n)));
  expect([byKey(await log.reaches(400)), rig.failures.items]).toEqual([byKey(range(400)), []]);
});

it('lets no busy member sit on an event while another is idle', async () => {
  const [bus, started] = [await rig.bus(), new Log<number>()];
  for (let i = 0; i < 4; i++) await bus.subscribe(numbers, (n) => (started.add(n), never()), { group }).ready;
  await Promise.all(range(KEYS).map((n) => bus.publish(numbers, n)));
  expect(new Set(await started.reaches(4)).size).toBe(4);
});

it("keeps the order through a member's death", async () => {
  await backlog(100);
  const [worker, log, reached] = [await rig.mortalBus(), new Log<number>(), gate()];
  worker.bus.subscribe(numbers, (n) => (n === 45 ? (reached.open(), never()) : log.add(n)), { group });
  await reached.opened;
  await worker.die();
  (await rig.bus()).subscribe(numbers, log.add, { group });
  expect(byKey(await log.reaches(100))).toEqual(byKey(range(100)));
});

it('serves every partition while one has a long backlog', async () => {
  await backlog(0);
  const [bus, log] = [await rig.bus(), new Log<number>()];
  await Promise.all([...range(300).map((n) => n * KEYS), 1, 2, 3].map((n) => bus.publish(numbers, n)));
  bus.subscribe(numbers, log.add, { group });
  expect((await log.reaches(303)).at(-1)! % KEYS).toBe(0);
});

it('waits with one long pull on each partition when idle', async () => {
  const asked = await rig.overhear(`$JS.API.CONSUMER.MSG.NEXT.${rig.stream}.*`);
  await (await rig.bus()).subscribe(numbers, () => {}, { group }).ready;
  expect((await asked.reaches(8)).map((pull) => JSON.parse(pull))).toMatchObject(
    range(8).map(() => ({ batch: 1, expires: 4e9 })),
  );
});

it('handles what is stored before it closes', async () => {
  await backlog(100);
  const [bus, log] = [await rig.bus(), new Log<number>()];
  bus.subscribe(numbers, log.add, { group });
  await bus.close();
  expect(byKey(log.items)).toEqual(byKey(range(100)));
});

it('gives a subscriber with no group all partitions in the order of the stream', async () => {
  const bus = await rig.bus();
  await bus.publish(numbers, 99);
  const all = bus.on(numbers).collect().asList().toPromise();
  await Promise.all(range(50).map((n) => bus.publish(numbers, n)));
  await bus.close();
  expect(await all).toEqual(range(50));
});

it.each([undefined, group])('starts a new subscriber at the end (group: %s)', async (group) => {
  const [bus, log] = [await rig.bus(), new Log<number>()];
  for (const n of range(5)) await bus.publish(numbers, n);
  await bus.subscribe(numbers, log.add, { group }).ready;
  await bus.publish(numbers, 9);
  await bus.close();
  expect(log.items).toEqual([9]);
});

it('refuses a subscriber that asks for the retained event', async () => {
  const bus = await rig.bus();
  const state = topic<number>('state', { key, partitions: 8, retain: true });
  expect(() => bus.subscribe(state, () => {})).toThrow('Leave out retain or partitions');
});

describe('going from no partitions to some', () => {
  async function oldGroup(): Promise<void> {
    const old = await rig.bus();
    await old.subscribe(unsplit, () => {}, { group }).ready;
    await old.close();
  }

  it('is refused while the old consumer has a backlog', async () => {
    await oldGroup();
    await (await rig.bus()).publish(unsplit, 1);
    await expect((await rig.bus()).subscribe(numbers, () => {}, { group }).ready).rejects.toThrow('backlog of 1');
  });

  it('gives an existing group what was published before its first upgraded member came', async () => {
    await oldGroup();
    const [bus, log] = [await rig.bus(), new Log<number>()];
    await Promise.all(range(40).map((n) => bus.publish(numbers, n)));
    bus.subscribe(numbers, log.add, { group });
    expect(byKey(await log.reaches(40))).toEqual(byKey(range(40)));
  });

  it('is reported to a subscriber that still runs without them', async () => {
    await (await rig.bus()).subscribe(unsplit, () => {}).ready;
    await (await rig.bus()).publish(numbers, 1);
    expect(await rig.failures.reaches(1)).toEqual([expect.stringContaining('partitions: 8')]);
  });
});
