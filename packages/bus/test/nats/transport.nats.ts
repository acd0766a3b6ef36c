import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { deserialize, serialize } from 'node:v8';
import { jetstream, jetstreamManager } from '@nats-io/jetstream';
import type { JetStreamManager } from '@nats-io/jetstream';
import { connect, headers } from '@nats-io/transport-node';
import type { NatsConnection } from '@nats-io/transport-node';
import { EventBus, topic } from 'mutiny-ts/bus';
import type { BusOptions } from 'mutiny-ts/bus';
import { natsTransport } from 'mutiny-ts/bus/nats';
import type { NatsOptions } from 'mutiny-ts/bus/nats';
import { gate, Log, never, range, watch } from '../support.js';
import { Server } from './server.js';

jest.setTimeout(30_000);

const numbers = topic<number>('numbers');
const buses: EventBus[] = [];
let server: Server;
let connection: NatsConnection;
let manager: JetStreamManager;
let stream: string;

beforeAll(async () => {
  server = await Server.start();
  connection = await connect({ servers: server.url });
  manager = await jetstreamManager(connection);
});
beforeEach(() => void (stream = randomUUID()));
afterEach(() => Promise.allSettled(buses.splice(0).map((bus) => bus.close({ signal: AbortSignal.abort() }))));
afterAll(async () => {
  await connection?.close();
  await server?.remove();
});

async function newBus(options: Partial<NatsOptions> = {}, busOptions: BusOptions = {}): Promise<EventBus> {
  const transport = await natsTransport({ servers: server.url, stream, ...options });
  return buses[buses.push(new EventBus({ ...busOptions, transport })) - 1];
}

async function store(subject: string, body: string, given: Record<string, string>): Promise<void> {
  const all = headers();
  for (const [name, value] of Object.entries(given)) all.set(name, value);
  await jetstream(connection).publish(subject, body, { headers: all });
}

describe('format 1', () => {
  // Users have stored such messages. The sample must never be changed.
  const sample = JSON.parse(readFileSync(join(__dirname, 'format-1.json'), 'utf8'));

  it('is read, and is what is written', async () => {
    const bus = await newBus({ stream: sample.stream });
    const log = new Log();
    await bus.subscribe(topic(sample.topic), log.add, { group: sample.group }).ready;
    await store(sample.subject, sample.body, sample.headers);
    expect(await log.reaches(1)).toEqual([sample.event]);
    expect((await manager.consumers.info(sample.stream, sample.consumer)).name).toBe(sample.consumer);

    await bus.publish(topic(sample.topic), sample.event);
    const written = (await manager.streams.getMessage(sample.stream, { seq: 2 }))!;
    expect([written.subject, written.string(), written.header.get('Mutiny-Format')]).toEqual([
      sample.subject,
      sample.body,
      '1',
    ]);
  });

  it.each([undefined, 'workers'])('reports what it cannot decode, and goes on (group: %s)', async (group) => {
    const [log, failures] = [new Log(), new Log()];
    const bus = await newBus({}, { onError: (failure) => failures.add(String(failure)) });
    await bus.subscribe(numbers, log.add, { group }).ready;
    await store(`mutiny.${stream}.numbers`, '{', { 'Mutiny-Format': '1' });
    await store(`mutiny.${stream}.numbers`, '1', { 'Mutiny-Format': '2' });
    await store(`mutiny.${stream}.numbers`, '2', {});
    await bus.publish(numbers, 3);
    expect(await log.reaches(1)).toEqual([3]);
    expect(failures.items).toEqual(
      [/SyntaxError/, /Mutiny-Format '2'/, /no Mutiny-Format/].map((text) => expect.stringMatching(text)),
    );
  });

  it('takes another codec', async () => {
    const bus = await newBus({ codec: { encode: serialize, decode: deserialize } });
    const log = new Log();
    await bus.subscribe(topic('big'), log.add).ready;
    await bus.publish(topic('big'), 2n ** 70n);
    expect(String(await log.reaches(1))).toBe(String(2n ** 70n));
  });

  it("takes a message of the server's limit, and refuses one more byte with both sizes", async () => {
    const bus = await newBus();
    const refusal = await bus.publish(topic('text'), 'x'.repeat(2 ** 20)).catch(String);
    const size = Number(/has (\d+) bytes.*takes 1048576/.exec(refusal!)![1]);
    const fitting = 'x'.repeat(2 ** 20 - (size - 2 ** 20));
    await bus.publish(topic('text'), fitting);
    await expect(bus.publish(topic('text'), `${fitting}x`)).rejects.toThrow('1048577');
  });
});

describe('the stream', () => {
  it('is created with file storage and the given retention, and never altered', async () => {
    await (await newBus({ retention: { maxAge: '1h', maxMessages: 5 } })).publish(numbers, 1);
    await newBus({ retention: { maxMessages: 9 } });
    const { config, state } = await manager.streams.info(stream);
    expect(config).toMatchObject({ storage: 'file', max_age: 3.6e12, max_msgs: 5 });
    expect(state.messages).toBe(1);
  });

  it("is used as it is if it is somebody else's, or refused with the remedy", async () => {
    await manager.streams.add({ name: stream, subjects: ['theirs.>'] });
    await (await newBus()).publish(numbers, 1);
    expect((await manager.streams.getMessage(stream, { seq: 1 }))!.subject).toBe('theirs.numbers');
    await manager.streams.add({ name: 'narrow', subjects: ['narrow'] });
    await expect(newBus({ stream: 'narrow' })).rejects.toThrow("Add 'mutiny.narrow.>'");
  });

  it('cannot have replicas on one server', () => expect(newBus({ replicas: 3 })).rejects.toThrow('replicas'));
});

describe('a group', () => {
  it('resumes where it stopped, with the event whose call was cancelled', async () => {
    const first = await newBus();
    const started = new Log<number>();
    const subscription = first.subscribe(
      numbers,
      (n, { signal }) => (started.add(n), n === 2 && new Promise((end) => (signal.onabort = end))),
      { group: 'g' },
    );
    await subscription.ready;
    await Promise.all(range(3).map((n) => first.publish(numbers, n)));
    await started.reaches(3);
    subscription.cancel();
    await first.publish(numbers, 3);
    await first.close();

    const log = new Log<number>();
    (await newBus()).subscribe(numbers, log.add, { group: 'g' });
    expect((await log.reaches(2)).sort()).toEqual([2, 3]);
  });

  it('does not get an event again while its handler runs', async () => {
    const bus = await newBus({ redeliverAfter: 600 });
    const calls = new Log<number>();
    const claims = new Log<void>();
    const listener = connection.subscribe(`$JS.ACK.${stream}.>`, { callback: () => claims.add() });
    await connection.flush();
    for (let i = 0; i < 2; i++) await bus.subscribe(numbers, (n) => (calls.add(n), never()), { group: 'g' }).ready;
    await bus.publish(numbers, 1);
    // Three claims span the time of a redelivery.
    await claims.reaches(7);
    listener.unsubscribe();
    expect(calls.items).toEqual([1]);
  });

  it('handles events with a key in order and one at a time, across buses', async () => {
    const keyed = topic<number>('keyed', { key: (n) => `${n % 3}` });
    const log = new Log<string>();
    const handler = async (n: number) => (log.add(`start ${n}`), await connection.flush(), log.add(`end ${n}`));
    const [a, b] = [await newBus(), await newBus()];
    await Promise.all([a, b].map((bus) => bus.subscribe(keyed, handler, { group: 'g' }).ready));
    await Promise.all(range(30).map((n) => a.publish(keyed, n)));
    expect(await log.reaches(60)).toEqual(range(30).flatMap((n) => [`start ${n}`, `end ${n}`]));
  });

  it('does not get an event again that a Multi cancelled on', async () => {
    const bus = await newBus();
    await bus.publish(topic<number>('numbers', { retain: true }), 1);
    expect(await bus.on(numbers, { group: 'g' }).toUni()).toBe(1);
    await bus.publish(numbers, 2);
    expect(await bus.on(numbers, { group: 'g' }).toUni()).toBe(2);
  });

  it('gets the event of a handler that outlives its bus, on a connection that stays open', async () => {
    const first = new EventBus({ transport: await natsTransport({ connection, stream, redeliverAfter: 300 }) });
    const started = gate();
    await first.subscribe(numbers, () => (started.open(), never()), { group: 'g' }).ready;
    await first.publish(numbers, 1);
    await started.opened;
    await expect(first.close({ signal: AbortSignal.abort() })).rejects.toBeDefined();
    const log = new Log<number>();
    (await newBus()).subscribe(numbers, log.add, { group: 'g' });
    expect(await log.reaches(1)).toEqual([1]);
  });

  it('fetches only for demand', async () => {
    const bus = await newBus();
    const setUp = bus.subscribe(numbers, () => {}, { group: 'g' });
    await setUp.ready;
    setUp.cancel();
    await Promise.all(range(100).map((n) => bus.publish(numbers, n)));
    await watch(bus.on(numbers, { group: 'g' }), 1).log.reaches(1);
    expect((await manager.consumers.info(stream, 'g+numbers')).num_pending).toBeGreaterThan(95);
  });
});

it('skips a repetition of what another process published, and only that', async () => {
  const state = topic<string>('state', { distinct: true });
  const [a, b] = [await newBus(), await newBus()];
  const log = new Log<string>();
  await a.subscribe(state, log.add).ready;
  for (const [bus, event] of [
    [a, 'x'],
    [b, 'x'],
    [b, 'y'],
    [a, 'x'],
  ] as const)
    await bus.publish(state, event);
  expect(await log.reaches(3)).toEqual(['x', 'y', 'x']);
});

it('closes when retention has replaced the last event that it waited for', async () => {
  const [bus, other] = [await newBus({ retention: { maxMessages: 1 } }), await newBus()];
  const [started, release] = [gate(), gate()];
  await bus.subscribe(numbers, () => (started.open(), release.opened), { bufferSize: 1 }).ready;
  await other.publish(numbers, 1);
  await started.opened;
  await other.publish(numbers, 2);
  const asked = connection.subscribe(`$JS.API.STREAM.MSG.GET.${stream}`, { max: 1 });
  await connection.flush();
  const closing = bus.close();
  await asked[Symbol.asyncIterator]().next();
  await manager.streams.info(stream);
  await other.publish(numbers, 3);
  release.open();
  await expect(closing).resolves.toBeUndefined();
});

it('refuses to drop events, and a name that the server cannot store', async () => {
  const bus = await newBus();
  expect(() => bus.subscribe(numbers, () => {}, { onOverflow: 'drop-oldest' })).toThrow(
    "onOverflow must be 'wait' on NATS",
  );
  expect(() => bus.subscribe(numbers, () => {}, { group: 'é'.repeat(50) })).toThrow('Shorten');
});

describe('the connection', () => {
  it('stays open if it was given, and tells the subscribers when it is closed', async () => {
    await new EventBus({ transport: await natsTransport({ connection, stream }) }).close();
    expect(connection.isClosed()).toBe(false);

    const own = await connect({ servers: server.url });
    const failure = gate<unknown>();
    const bus = new EventBus({ transport: await natsTransport({ connection: own, stream }), onError: failure.open });
    await bus.subscribe(numbers, () => {}).ready;
    await own.close();
    expect(await failure.opened).toBeDefined();
    await bus.close();
  });

  it('takes credentials, and shows none in an error', async () => {
    const guarded = await Server.start('--user', 'app', '--pass', 'right-secret');
    try {
      await (await newBus({ servers: guarded.url, user: 'app', pass: 'right-secret' })).close();
      for (const options of [
        { servers: guarded.url, user: 'app', pass: 'wrong-secret' },
        { servers: `nats://app:wrong-secret@${guarded.url}` },
      ]) {
        const shown = inspect(await newBus(options).catch((failure) => failure), { depth: 9 });
        expect(shown).toContain('could not connect');
        expect(shown).not.toContain('secret');
      }
    } finally {
      await guarded.remove();
    }
  });
});
