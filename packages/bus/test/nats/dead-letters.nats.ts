import { spawn } from 'node:child_process';
import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { jetstream } from '@nats-io/jetstream';
import { connect, headers } from '@nats-io/transport-node';
import { Multi } from 'mutiny-ts';
import { EventBus, topic } from 'mutiny-ts/bus';
import type { DeadLetter } from 'mutiny-ts/bus';
import { natsTransport } from 'mutiny-ts/bus/nats';
import { z } from 'zod';
import { gate, Log, range } from '../support.js';
import { Server } from './server.js';

jest.setTimeout(180_000);

const dead = topic<DeadLetter<number>>('dead');
const cleanUps: (() => unknown)[] = [];

afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

async function setUp() {
  const server = await Server.start();
  cleanUps.push(() => server.remove());
  const options = { servers: server.url, stream: 's', redeliverAfter: 1_000 };
  const bus = new EventBus({ transport: await natsTransport(options), onError() {} });
  cleanUps.push(() => bus.close({ signal: AbortSignal.abort() }).catch(() => {}));
  const letters = new Log<DeadLetter<number>>();
  await bus.subscribe(dead, letters.add, { group: 'keeper' }).ready;
  return { server, options, bus, letters };
}

it('makes dead letters of messages that cannot be decoded or are invalid, with no call', async () => {
  const { server, bus, letters } = await setUp();
  const handled = new Log<number>();
  const numbers = topic('numbers', { schema: z.number() });
  await bus.subscribe(numbers, handled.add, { group: 'g', retry: { atMost: 3 }, deadLetter: dead }).ready;
  const connection = await connect({ servers: server.url });
  cleanUps.push(() => connection.close());
  for (const body of ['{oops', '"seven"', '8']) {
    const format = headers();
    format.set('Mutiny-Format', '1');
    await jetstream(connection).publish('mutiny.s.numbers', body, { headers: format });
  }
  expect(await handled.reaches(1)).toEqual([8]);
  expect(await letters.reaches(2)).toMatchObject([
    { event: { base64: btoa('{oops') }, attempts: 0, failure: { name: 'SyntaxError' } },
    { event: 'seven', attempts: 0, failure: { name: 'InvalidEventError' } },
  ]);
});

it('handles each of 10,000 events or keeps its dead letter, each key in order, while workers and the server die', async () => {
  const [count, keys, partitions, poison] = [10_000, 50, 16, 1_234];
  const { server, options, bus, letters } = await setUp();
  const folder = mkdtempSync(join(tmpdir(), 'mutiny-chaos-'));
  const file = join(folder, 'handled');
  writeFileSync(file, '');
  cleanUps.push(() => rmSync(folder, { recursive: true }));

  const workers = new Set<ChildProcess>();
  let isOver = false;
  function startWorker(): ChildProcess {
    const args = [
      '--import',
      'tsx',
      join(__dirname, 'chaos-worker.mts'),
      JSON.stringify({ options, file, keys, partitions, poison }),
    ];
    const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'ignore'] });
    workers.add(child);
    return child.on('exit', () => (workers.delete(child), isOver || startWorker()));
  }
  cleanUps.push(
    () => ((isOver = true), Promise.all([...workers].map((child) => (child.kill('SIGKILL'), once(child, 'exit'))))),
  );
  await Promise.all(range(3).map(() => once(startWorker().stdout!, 'data')));

  const numbers = topic<number>('numbers', { key: (n) => `key ${n % keys}`, partitions });
  const published = Promise.all(range(count).map((n) => bus.publish(numbers, n)));
  const handled = () => readFileSync(file, 'utf8').split('\n').slice(0, -1).map(Number);
  const settled = () => new Set([...handled(), ...letters.items.map(({ event }) => event)]);
  const reaches = (size: number) =>
    Multi.createFrom()
      .ticks()
      .every(50)
      .onOverflow()
      .drop()
      .filter(() => settled().size >= size)
      .toUni();

  await reaches(2_000);
  [...workers][0].kill('SIGKILL');
  await reaches(4_000);
  await server.kill();
  await server.run();
  await reaches(7_000);
  [...workers][0].kill('SIGKILL');
  await published;
  await reaches(count);

  // An event whose acknowledgement was lost comes again, so the order is that of each one's first call.
  const firstCalls = [...new Set(handled())];
  for (const key of range(keys)) {
    const ofKey = firstCalls.filter((n) => n % keys === key && !letters.items.some(({ event }) => event === n));
    expect(ofKey).toEqual(ofKey.toSorted((a, b) => a - b));
  }
  const killers = letters.items.filter(({ failure }) => failure.message !== 'the database is down');
  expect(new Set(killers.map(({ event }) => event))).toEqual(new Set([poison]));
  expect(letters.items.length).toBeGreaterThan(killers.length);
});

it('leaves a backlog with its group when a handler cannot publish because the bus is closing', async () => {
  const { options, bus } = await setUp();
  const [numbers, closing, rest] = [topic<number>('numbers'), gate(), new Log<number>()];
  const worker = new EventBus({ transport: await natsTransport(options), onError() {} });
  await worker.subscribe(numbers, async (n) => (await closing.opened, worker.publish(topic<number>('next'), n)), {
    group: 'g',
  }).ready;
  for (const n of range(5)) await bus.publish(numbers, n);
  const closed = worker.close();
  closing.open();
  await closed;
  bus.subscribe(numbers, rest.add, { group: 'g' });
  expect((await rest.reaches(5)).toSorted()).toEqual(range(5));
});
