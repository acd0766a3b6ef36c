import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { connect as connectSocket, createServer } from 'node:net';
import type { AddressInfo, Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { jetstreamManager } from '@nats-io/jetstream';
import type { JetStreamManager, StreamConfig } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import type { NatsConnection } from '@nats-io/transport-node';
import { EventBus, topic } from 'mutiny-ts/bus';
import type { TopicOptions } from 'mutiny-ts/bus';
import { natsTransport } from 'mutiny-ts/bus/nats';
import type { NatsOptions } from 'mutiny-ts/bus/nats';
import { range } from '../support.js';
import { Server } from './server.js';

// A refusal that was retried would outlast its test, since `retryFor` is an hour unless a test says otherwise.
jest.setTimeout(40_000);

const SETTINGS = `
jetstream { max_file_store: 50MB, domain: hub }
no_auth_user: admin
authorization { users: [
  { user: admin, password: p }
  { user: mute, password: p, permissions: { publish: { deny: ["mutiny.>"] } } }
  { user: writer, password: p, permissions: { publish: { allow: ["mutiny.>", "$JS.API.STREAM.INFO.*"] } } }
] }`;

const plain = topic<string>('t');
const split = (partitions: number) => topic<string>('t', { key: (event) => event.split(':')[0], partitions });
const cleanUps: (() => unknown)[] = [];
const folder = mkdtempSync(join(tmpdir(), 'mutiny-nats-'));
let server: Server;
let connection: NatsConnection;
let manager: JetStreamManager;
let stream: string;

beforeAll(async () => {
  writeFileSync(join(folder, 'conf'), SETTINGS);
  server = await Server.start('-c', join(folder, 'conf'));
  connection = await connect({ servers: server.url });
  manager = await jetstreamManager(connection);
});
beforeEach(() => void (stream = randomUUID()));
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});
afterAll(async () => {
  await connection?.close();
  await server?.remove();
  rmSync(folder, { recursive: true });
});

async function newBus(options: Partial<NatsOptions> = {}): Promise<EventBus> {
  const transport = await natsTransport({ servers: server.url, stream, retryFor: '1h', ...options });
  const bus = new EventBus({ transport, onError() {} });
  cleanUps.push(() => bus.close({ signal: AbortSignal.abort() }).catch(() => {}));
  return bus;
}

function addStream(config: object): Promise<unknown> {
  return manager.streams.add({ name: stream, subjects: [`mutiny.${stream}.>`], ...(config as Partial<StreamConfig>) });
}

/** The stored events, each as its subject without the prefix, and its body. */
async function stored(): Promise<[string, string][]> {
  const { state } = await manager.streams.info(stream);
  const messages = await Promise.all(
    range(state.messages).map((i) => manager.streams.getMessage(stream, { seq: state.first_seq + i })),
  );
  return messages.map((message) => [message!.subject.slice(`mutiny.${stream}.`.length), message!.json<string>()]);
}

/** Stands between a client and `target`. Each chunk from the client waits for `pace` before it goes on. */
async function link(target: Server, pace: (bytes: number) => unknown): Promise<string> {
  const sockets: Socket[] = [];
  const proxy = createServer((client) => {
    const upstream = connectSocket(Number(target.url.split(':')[1]), '127.0.0.1');
    for (const socket of [client, upstream]) sockets.push(socket.on('error', () => {}));
    upstream.pipe(client);
    client.on('data', async (chunk: Buffer) => {
      client.pause();
      await pace(chunk.length);
      upstream.write(chunk);
      client.resume();
    });
  }).listen(0, '127.0.0.1');
  await once(proxy, 'listening');
  cleanUps.push(() => (proxy.close(), sockets.forEach((socket) => socket.destroy())));
  return `127.0.0.1:${(proxy.address() as AddressInfo).port}`;
}

describe('partitions', () => {
  // Users have stored events in these places. The table must never be changed.
  it.each([
    ['', 11],
    ['a', 435],
    ['customer-42', 332],
    ['Zürich €😀', 144],
  ])('stores the key %j in partition %i of 1,024', async (key, index) => {
    await (await newBus()).publish(split(1_024), key);
    expect(await stored()).toEqual([[`t.1024.${index}`, key]]);
  });

  it('spreads the keys, and keeps the order of the calls', async () => {
    const bus = await newBus({ maxInFlight: 16 });
    const events = range(200).map((i) => `${i % 50}:${i}`);
    await Promise.all(events.map((event) => bus.publish(split(4), event)));
    const messages = await stored();
    expect(messages.map(([, event]) => event)).toEqual(events);
    expect(new Set(messages.map(([subject]) => subject)).size).toBe(4);
    expect(new Set(messages.map(([subject, event]) => `${subject} ${event.split(':')[0]}`)).size).toBe(50);
  });

  it("takes the key from the schema's output, and stores what was given", async () => {
    const validate = (value: unknown) => ({ value: String(value).trim() });
    const schema = { '~standard': { version: 1, vendor: 'test', validate } } as const;
    await (await newBus()).publish(topic<string>('t', { schema, key: (event) => event, partitions: 1_024 }), ' a ');
    expect(await stored()).toEqual([['t.1024.435', ' a ']]);
  });

  it('rejects with what the key throws, and goes on', async () => {
    const bus = await newBus();
    await expect(bus.publish(split(2), null as never)).rejects.toThrow(TypeError);
    await bus.publish(split(2), 'a');
  });

  it('refuses another count, and none, even after the events are gone', async () => {
    await (await newBus()).publish(split(4), 'a');
    await manager.streams.purge(stream);
    await expect((await newBus()).publish(split(8), 'a')).rejects.toThrow(/has 4 partitions.*gives it 8/);
    await expect((await newBus()).publish(plain, 'a')).rejects.toThrow(/has 4 partitions.*gives it none/);
    expect(await stored()).toEqual([]);
  });

  it('lets one of several racing counts win', async () => {
    const buses = await Promise.all(range(8).map(() => newBus()));
    const results = await Promise.allSettled(buses.map((bus, i) => bus.publish(split(i + 1), 'a')));
    expect(results.filter(({ status }) => status === 'fulfilled')).toHaveLength(1);
  });

  it("records no count while a group's old consumer has a backlog", async () => {
    const old = await newBus();
    const config = { durable_name: 'g+t', filter_subject: `mutiny.${stream}.t`, ack_policy: 'explicit' } as const;
    await manager.consumers.add(stream, config);
    await old.publish(plain, 'a');
    const upgraded = await newBus();
    await expect(upgraded.publish(split(4), 'b')).rejects.toThrow("'g+t' has a backlog of 1");
    await (await newBus()).publish(plain, 'c');
    await manager.streams.purge(stream);
    await upgraded.publish(split(4), 'b');
  });

  it('needs no record and no new permission for a topic without them', async () => {
    const admin = await newBus();
    await (await newBus({ user: 'writer', pass: 'p' })).publish(plain, 'a');
    expect(await stored()).toEqual([['t', 'a']]);
    expect((await manager.streams.info(stream)).state.consumer_count).toBe(0);
    await admin.publish(split(4), 'a');
    await expect((await newBus({ user: 'writer', pass: 'p' })).publish(plain, 'a')).rejects.toThrow('has 4 partitions');
  });

  it.each(['retain', 'distinct'])('refuses %s beside them', async (option) => {
    const both = topic<string>('t', { ...split(2).options, [option]: true });
    await expect((await newBus()).publish(both, 'a')).rejects.toThrow(`Leave out ${option} or partitions`);
  });
});

describe('a refusal that waiting cannot mend comes at once', () => {
  it('when maxBytes is more than the disk', async () => {
    await expect(newBus({ retention: { maxBytes: 1e9 } })).rejects.toThrow(/natsTransport.*insufficient storage/);
  });

  it('when the stream was deleted before the first publish', async () => {
    const bus = await newBus();
    await manager.streams.delete(stream);
    await expect(bus.publish(plain, 'a')).rejects.toThrow('stream not found');
  });

  it.each<[string, () => Promise<unknown>, RegExp]>([
    ['deleted', () => manager.streams.delete(stream), /no longer exists/],
    ['sealed', () => manager.streams.update(stream, { sealed: true }), /sealed/],
    ['given other subjects', () => manager.streams.update(stream, { subjects: [stream] }), /no longer has the subject/],
    ['full', () => manager.streams.update(stream, { max_msgs: 1, discard: 'new' }), /maximum messages/],
    ['full in bytes', () => manager.streams.update(stream, { max_bytes: 200, discard: 'new' }), /maximum bytes/],
    ['limited in message size', () => manager.streams.update(stream, { max_msg_size: 10 }), /size exceeds/],
    ['told not to confirm', () => manager.streams.update(stream, { no_ack: true }), /no_ack/],
  ])('when the stream is %s under a running bus', async (_, change, message) => {
    const bus = await newBus();
    await bus.publish(plain, 'a');
    await change();
    await expect(bus.publish(plain, 'b'.repeat(200))).rejects.toThrow(message);
  });

  it('when the permission is denied', async () => {
    await expect((await newBus({ user: 'mute', pass: 'p' })).publish(plain, 'a')).rejects.toThrow(/permission/i);
  });

  it('when the stream confirms nothing', async () => {
    await addStream({ no_ack: true });
    await expect((await newBus()).publish(plain, 'a')).rejects.toThrow('no_ack');
    expect(await stored()).toEqual([]);
  });

  it.each<[string, TopicOptions<string>]>([
    ['interest', { retain: true }],
    ['interest', { distinct: true }],
    ['workqueue', { retain: true }],
    ['workqueue', { distinct: true }],
  ])('when a stream with %s retention is to keep %j', async (retention, options) => {
    await addStream({ retention });
    const bus = await newBus();
    await expect(bus.publish(topic('u', options), 'a')).rejects.toThrow(`has ${retention} retention`);
    if (options.retain) expect(() => bus.subscribe(topic('u', options), () => {})).toThrow('retain needs');
    await bus.publish(plain, 'a');
  });
});

describe('links', () => {
  it('asks in the domain that it is given', async () => {
    await (await newBus({ domain: 'hub' })).publish(plain, 'a');
    await expect(newBus({ domain: 'elsewhere' })).rejects.toThrow("in the domain 'elsewhere'");
  });

  it('gets 600 kB through 200 kB a second, and sends them once', async () => {
    let sent = 0;
    const servers = await link(server, (bytes) => ((sent += bytes), delay(bytes / 200)));
    await (await newBus({ servers, retryFor: '30s' })).publish(plain, 'x'.repeat(600_000));
    expect(sent).toBeLessThan(610_000);
  });

  it('takes a restart for an outage, and not for a refusal', async () => {
    const own = await Server.start();
    cleanUps.push(() => own.remove());
    const bus = await newBus({ servers: own.url });
    await own.kill();
    await Promise.all([bus.publish(split(2), 'a'), bus.publish(topic('u'), 'a'), own.run()]);
  });

  it('ends close() with the outage that a publish has waited out', async () => {
    const own = await Server.start();
    cleanUps.push(() => own.remove());
    const bus = await newBus({ servers: own.url, retryFor: '1s' });
    await bus.subscribe(plain, () => {}, { group: 'g' }).ready;
    await own.kill();
    const failure = bus.publish(plain, 'a').catch((thrown: unknown) => thrown);
    const closing = await bus.close().catch((thrown: Error) => thrown);
    expect(closing?.cause).toBe(await failure);
  });

  it('leaves a cluster node that answers nothing', async () => {
    const nodes = await Server.startCluster();
    cleanUps.push(() => Promise.all(nodes.map((node) => node.remove())));
    const everywhere = nodes.map(({ url }) => url);
    await newBus({ servers: everywhere, replicas: 3 });
    let isFrozen = false;
    const first = await link(nodes[0], () => isFrozen && new Promise(() => {}));
    const bus = await newBus({ servers: [first, ...everywhere.slice(1)], noRandomize: true, retryFor: '12s' });
    await bus.publish(plain, 'a');
    isFrozen = true;
    await bus.publish(plain, 'b');
  });
});
