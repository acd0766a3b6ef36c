import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { AckPolicy } from '@nats-io/jetstream';
import type { ConsumerConfig } from '@nats-io/jetstream';
import { topic } from 'mutiny-ts/bus';
import type { DeadLetter } from 'mutiny-ts/bus';
import { gate, Log, never, range } from '../support.js';
import { Rig } from './rig.js';
import { Server } from './server.js';

jest.setTimeout(30_000);

const rig = new Rig();
const numbers = topic<number>('numbers');
const keyed = topic<number>('numbers', { key: () => 'one' });
const deadLetter = topic<DeadLetter<number>>('dead');
const group = 'g';
const subject = (): string => `mutiny.${rig.stream}.numbers`;
const info = () => rig.manager.consumers.info(rig.stream, 'g+numbers');
const pulls = () => rig.overhear(`$JS.API.CONSUMER.MSG.NEXT.${rig.stream}.*`);

function addConsumer(config: Partial<ConsumerConfig> = {}) {
  const usual = { durable_name: 'g+numbers', filter_subject: subject(), ack_policy: AckPolicy.Explicit };
  return rig.manager.consumers.add(rig.stream, { ...usual, ...config });
}

it.each([undefined, group])('gives on(topic) what its own bus publishes next (group: %s)', async (group) => {
  const bus = await rig.bus();
  const all = bus.on(numbers, { group }).collect().asList().toPromise();
  for (const n of [1, 2, 3]) await bus.publish(numbers, n);
  await bus.close();
  expect(await all).toEqual([1, 2, 3]);
});

describe('maxDeliveries', () => {
  it.each([1, 3])('gives up an event after %i deaths, and none that was fetched beside it', async (maxDeliveries) => {
    const bus = await rig.bus();
    const [letters, handled] = [new Log<DeadLetter<number>>(), new Log<number>()];
    const options = { group, deadLetter, maxDeliveries };
    await bus.subscribe(deadLetter, letters.add).ready;
    await addConsumer({ ack_wait: 3e8 });
    await Promise.all(range(12).map((n) => bus.publish(numbers, n)));
    for (let deaths = 0; deaths < maxDeliveries; deaths++) {
      const [worker, reached] = [await rig.mortalBus(), gate()];
      worker.bus.subscribe(numbers, (n) => (n === 7 ? (reached.open(), never()) : handled.add(n)), options);
      await reached.opened;
      await worker.die();
    }
    bus.subscribe(numbers, handled.add, options);
    await letters.reaches(1);
    while (new Set(handled.items).size < 11) await handled.reaches(handled.items.length + 1);
    await bus.close();
    expect(letters.items).toMatchObject([{ event: 7, attempts: maxDeliveries }]);
    expect(handled.items).not.toContain(7);
  });

  it('does not count a cancel, and leaves no mark behind', async () => {
    const bus = await rig.bus();
    const options = { group, deadLetter, maxDeliveries: 2 };
    await addConsumer();
    await bus.publish(numbers, 1);
    for (let round = 0; round < 4; round++) {
      const started = gate();
      const untilCancelled = (signal: AbortSignal) => (started.open(), once(signal, 'abort'));
      const subscription = bus.subscribe(numbers, (_, { signal }) => untilCancelled(signal), options);
      await started.opened;
      subscription.cancel();
    }
    const log = new Log<number>();
    bus.subscribe(numbers, log.add, options);
    expect(await log.reaches(1)).toEqual([1]);
    await bus.close();
    expect((await rig.manager.streams.info(rig.stream)).state.consumer_count).toBe(1);
  });

  it('gives an event back with a delay if its dead letter cannot be stored', async () => {
    const bus = await rig.bus();
    const answers = await rig.overhear(`$JS.ACK.${rig.stream}.>`);
    const fail = () => Promise.reject(new Error('Down'));
    await rig.manager.streams.update(rig.stream, { max_msg_size: 120 });
    await bus.subscribe(numbers, fail, { group, deadLetter }).ready;
    await bus.publish(numbers, 1);
    expect(await answers.reaches(1)).toEqual(['-NAK {"delay":10000000000}']);
  });
});

describe('a message of a later format', () => {
  it('is reported once, holds a keyed group up, is no dead letter, and does not keep the bus from closing', async () => {
    const bus = await rig.bus({ redeliverAfter: 100 });
    const [log, asked] = [new Log<unknown>(), await pulls()];
    await bus.subscribe(deadLetter, log.add, { group }).ready;
    await bus.subscribe(keyed, log.add, { group, deadLetter, maxDeliveries: 1, bufferSize: 1 }).ready;
    await rig.store(subject(), '1', { 'Mutiny-Format': '99' });
    await bus.publish(keyed, 2);
    await asked.reaches(6);
    await bus.close();
    expect([log.items, rig.failures.items]).toEqual([[], [expect.stringContaining("Mutiny-Format '99'")]]);
    expect(await info()).toMatchObject({ num_ack_pending: 1, num_pending: 1 });
  });

  it('differs from one with no format, which is a dead letter', async () => {
    const bus = await rig.bus();
    const letters = new Log<DeadLetter<number>>();
    await bus.subscribe(deadLetter, letters.add).ready;
    await bus.subscribe(numbers, () => {}, { group, deadLetter }).ready;
    await rig.store(subject(), '1', {});
    expect((await letters.reaches(1))[0].failure.message).toContain('no Mutiny-Format');
  });
});

describe('a change on the server', () => {
  it.each([undefined, group])(
    'is reported when the stream is remade, and loses no new event (group: %s)',
    async (group) => {
      const server = await Server.start();
      rig.afterTest(() => server.remove());
      const [bus, log] = [await rig.bus({ servers: server.url }), new Log<number>()];
      await bus.subscribe(numbers, log.add, { group }).ready;
      for (const n of [1, 2, 3]) await bus.publish(numbers, n);
      await log.reaches(3);
      await server.remove();
      await server.run();
      const other = await rig.bus({ servers: server.url });
      for (const n of [4, 5]) await other.publish(numbers, n);
      expect(await log.reaches(5)).toEqual([1, 2, 3, 4, 5]);
      expect(rig.failures.items).toEqual([expect.stringContaining('was deleted')]);
    },
  );

  it.each([undefined, group])('is reported when the stream is deleted (group: %s)', async (group) => {
    await (await rig.bus()).subscribe(numbers, () => {}, { group }).ready;
    await rig.manager.streams.delete(rig.stream);
    expect(await rig.failures.reaches(1)).toEqual([expect.stringMatching(/stream/)]);
  });

  it.each([undefined, group])('loses nothing when the consumer is deleted (group: %s)', async (group) => {
    const [bus, log] = [await rig.bus(), new Log<number>()];
    await bus.subscribe(numbers, log.add, { group }).ready;
    await bus.publish(numbers, 1);
    await log.reaches(1);
    for await (const { name } of rig.manager.consumers.list(rig.stream))
      await rig.manager.consumers.delete(rig.stream, name);
    await bus.publish(numbers, 2);
    expect(await log.reaches(2)).toEqual([1, 2]);
    expect(rig.failures.items).toEqual(group ? [expect.stringContaining('was deleted')] : []);
  });

  it('is reported when the consumer is edited, and the order of keys is restored', async () => {
    await (await rig.bus()).subscribe(keyed, () => {}, { group }).ready;
    await rig.manager.consumers.update(rig.stream, 'g+numbers', {
      max_ack_pending: 9,
      filter_subject: `${subject()}2`,
    });
    expect(String(await rig.failures.reaches(2))).toMatch(/filter_subject.*max_ack_pending/);
    expect((await info()).config.max_ack_pending).toBe(1);
  });
});

describe("an operator's limits", () => {
  it('are kept by a fetch', async () => {
    const [bus, log] = [await rig.bus(), new Log<number>()];
    await addConsumer({ max_batch: 2, max_bytes: 1_000, max_expires: 1e9 });
    await Promise.all(range(30).map((n) => bus.publish(numbers, n)));
    bus.subscribe(numbers, log.add, { group });
    expect([await log.reaches(30), rig.failures.items]).toEqual([range(30), []]);
  });

  it('are not used up by close()', async () => {
    const [publisher, log] = [await rig.bus(), new Log<number>()];
    await addConsumer({ max_deliver: 1 });
    let [sent, isSending] = [0, true];
    const publishing = (async () => {
      while (isSending) await publisher.publish(numbers, sent++);
    })();
    for (let round = 0; round < 5; round++) {
      const worker = await rig.bus();
      worker.subscribe(numbers, log.add, { group });
      await log.reaches(log.items.length + 20);
      await worker.close();
    }
    isSending = false;
    await publishing;
    publisher.subscribe(numbers, log.add, { group });
    await publisher.close();
    expect([log.items, rig.failures.items]).toEqual([range(sent), []]);
  });

  it('are reported when a cancel gives back the last delivery', async () => {
    const [bus, started] = [await rig.bus(), gate()];
    await addConsumer({ max_deliver: 1 });
    const subscription = bus.subscribe(numbers, (_, { signal }) => (started.open(), once(signal, 'abort')), { group });
    await Promise.all([bus.publish(numbers, 1), started.opened]);
    subscription.cancel();
    expect(await rig.failures.reaches(1)).toEqual([expect.stringContaining('max_deliver of 1')]);
  });

  it.each(['$JS.API.CONSUMER.MSG.NEXT.>', '$JS.ACK.>'])('are reported when they deny %s', async (denied) => {
    const folder = mkdtempSync(join(tmpdir(), 'mutiny-config-'));
    const users = `[{ user: u, password: p, permissions: { publish: { deny: ["${denied}"] } } }]`;
    writeFileSync(join(folder, 'server.conf'), `authorization { users: ${users} }`);
    const server = await Server.start('-c', join(folder, 'server.conf'));
    rig.afterTest(() => (rmSync(folder, { recursive: true }), server.remove()));
    const bus = await rig.bus({ servers: server.url, user: 'u', pass: 'p' });
    await bus.subscribe(numbers, () => {}, { group }).ready;
    await bus.publish(numbers, 1);
    expect((await rig.failures.reaches(1))[0]).toContain(
      `Permissions Violation for Publish to "${denied.slice(0, -1)}`,
    );
  });
});

describe('a fetch', () => {
  const texts = topic<[number, string]>('numbers');

  it('is bounded in bytes, so that a backlog of large events arrives in order', async () => {
    const [bus, log, large] = [await rig.bus(), new Log<number>(), 'x'.repeat(900_000)];
    await addConsumer();
    await Promise.all(range(354).map((n) => bus.publish(texts, [n, n < 254 ? '' : large])));
    const asked = await pulls();
    bus.subscribe(texts, ([n]) => log.add(n), { group });
    expect(await log.reaches(354)).toEqual(range(354));
    expect(new Set(asked.items.map((pull) => JSON.parse(pull).max_bytes))).toEqual(new Set([4 * 2 ** 20]));
  });

  it('outlasts a link on which one event takes longer than its time limit', async () => {
    const proxy = createServer(async (client) => {
      const upstream = connect(Number(rig.server.url.split(':')[1]), '127.0.0.1');
      client.on('error', () => {}).pipe(upstream);
      try {
        // 100 kB a second toward the client.
        for await (const chunk of upstream) client.write(await delay(chunk.length / 100, chunk));
      } catch {
        client.destroy();
      }
    }).listen(0, '127.0.0.1');
    await once(proxy, 'listening');
    rig.afterTest(() => proxy.close());
    const [slow, log] = [
      await rig.bus({ servers: `127.0.0.1:${(proxy.address() as AddressInfo).port}` }),
      new Log<number>(),
    ];
    await slow.subscribe(texts, ([n]) => log.add(n)).ready;
    await (await rig.bus()).publish(texts, [1, 'x'.repeat(700_000)]);
    expect([await log.reaches(1), rig.failures.items]).toEqual([[1], []]);
  });
});
