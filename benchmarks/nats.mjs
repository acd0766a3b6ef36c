// The bus on NATS beside the bare JetStream client, against one server on loopback. It needs a build.
// Both run in this process, in turns, so that both meet the same server and the same load on the machine.
// With --quick it takes about 20 seconds, and its figures are rougher.
import { equal } from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { parseArgs } from 'node:util';

const require = createRequire(new URL('../package.json', import.meta.url));
const { EventBus, topic } = require('mutiny-ts/bus');
const { natsTransport } = require('mutiny-ts/bus/nats');
const { jetstream, jetstreamManager } = require('@nats-io/jetstream');
const { connect, nuid } = require('@nats-io/transport-node');

const { quick } = parseArgs({ options: { quick: { type: 'boolean' } } }).values;
const TARGET = 0.8;
const PARTITIONS_TARGET = 0.7;
const ROUNDS = quick ? 3 : 5;
const SCALE = quick ? 0.4 : 1;
const WORKERS = 8;
const HANDLER_MILLIS = 10;
const KEYS = 1_000;
const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
const orders = topic('orders');
const eventOf = (id) => ({ id, city: 'Leeds', total: 42.5 });

async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Calls `publish` for each id, `inFlight` at a time. */
function publishAll(count, inFlight, publish) {
  let next = 0;
  const lane = async () => {
    while (next < count) await publish(eventOf(next++));
  };
  return Promise.all(Array.from({ length: inFlight }, lane));
}

/** Each gives the milliseconds to publish `count` events, and then to handle them in a durable group. */
const versions = {
  async ours(connection, stream, count, inFlight) {
    const bus = new EventBus({ transport: await natsTransport({ connection, stream, maxInFlight: inFlight }) });
    const options = { group: 'g', bufferSize: inFlight };
    const first = bus.subscribe(orders, () => {}, options);
    await first.ready;
    first.cancel();
    const publish = await timed(() => publishAll(count, inFlight, (event) => bus.publish(orders, event)));
    let handled = 0;
    const consume = await timed(
      () =>
        new Promise((done) =>
          bus.subscribe(orders, ({ id }) => (equal(id, handled), ++handled === count && done()), options),
        ),
    );
    await bus.close();
    return { publish, consume };
  },

  // With a message id, as it takes to retry safely.
  async bare(connection, stream, count, inFlight) {
    const [js, manager] = [jetstream(connection), await jetstreamManager(connection)];
    await manager.streams.add({ name: stream, subjects: [stream] });
    await manager.consumers.add(stream, { durable_name: 'g', ack_policy: 'explicit' });
    const publish = await timed(() =>
      publishAll(count, inFlight, (event) => js.publish(stream, JSON.stringify(event), { msgID: nuid.next() })),
    );
    let handled = 0;
    const consume = await timed(async () => {
      for await (const message of await (await js.consumers.get(stream, 'g')).consume({ max_messages: inFlight })) {
        equal(message.json().id, handled);
        message.ack();
        if (++handled === count) break;
      }
    });
    return { publish, consume };
  },
};

/** The milliseconds in which a group handles `count` stored events. Each worker has its own bus and connection. */
async function timeWorkers(servers, options, count) {
  const [stream, jobs, group] = [nuid.next(), topic('jobs', options), { group: 'g' }];
  const newBus = async () => new EventBus({ transport: await natsTransport({ servers, stream, maxInFlight: 256 }) });
  const publisher = await newBus();
  const first = publisher.subscribe(jobs, () => {}, group);
  await first.ready;
  first.cancel();
  // Closing ends its fetches, which would hold events back until they are redelivered.
  await publisher.close();
  const buses = await Promise.all(Array.from({ length: WORKERS }, newBus));
  await publishAll(count, 256, (event) => buses[0].publish(jobs, event));
  const handled = new Set();
  const millis = await timed(
    () =>
      new Promise((done) => {
        const handle = async ({ id }) => {
          await delay(HANDLER_MILLIS);
          if (handled.add(id).size === count) done();
        };
        for (const bus of buses) bus.subscribe(jobs, handle, group);
      }),
  );
  await Promise.all(buses.map((bus) => bus.close()));
  return millis;
}

async function comparePartitions(servers, count) {
  const runs = { partitioned: [], keyless: [] };
  for (let round = 0; round < ROUNDS; round++) {
    runs.partitioned.push(await timeWorkers(servers, { key: ({ id }) => `k${id % KEYS}`, partitions: 16 }, count));
    runs.keyless.push(await timeWorkers(servers, {}, count));
  }
  const [partitioned, keyless] = [runs.partitioned, runs.keyless].map((times) => (count * 1_000) / median(times));
  const share = (partitioned / keyless).toFixed(2);
  console.log('\n| Workers | 16 partitions, per second | No key | Share | Target |\n| --- | --- | --- | --- | --- |');
  console.log(`| ${[WORKERS, partitioned.toFixed(0), keyless.toFixed(0), share, PARTITIONS_TARGET].join(' | ')} |`);
}

const folder = mkdtempSync(join(tmpdir(), 'mutiny-nats-'));
const server = spawn('nats-server', ['-a', '127.0.0.1', '-p', '-1', '-js', '-sd', folder]);
try {
  const servers = await new Promise((resolve, reject) => {
    let log = '';
    server.on('error', (cause) => reject(new Error('This benchmark needs nats-server on PATH', { cause })));
    server.stderr.on(
      'data',
      (text) => (log += text).includes('Server is ready') && resolve(/connections on (\S+)/.exec(log)[1]),
    );
  });
  const connection = await connect({ servers });
  console.log(
    '| Job | In flight | mutiny-ts, per second | Bare client | Share | Target |\n| --- | --- | --- | --- | --- | --- |',
  );
  for (const [inFlight, count] of [
    [1, 2_000 * SCALE],
    [256, 20_000 * SCALE],
  ]) {
    const runs = { ours: [], bare: [] };
    for (let round = 0; round < ROUNDS; round++) {
      for (const name of Object.keys(runs))
        runs[name].push(await versions[name](connection, nuid.next(), count, inFlight));
    }
    for (const job of ['publish', 'consume']) {
      const rateOf = (times) => (count * 1_000) / median(times.map((time) => time[job]));
      const [ours, bare] = [rateOf(runs.ours), rateOf(runs.bare)];
      console.log(
        `| ${[job, inFlight, ours.toFixed(0), bare.toFixed(0), (ours / bare).toFixed(2), TARGET].join(' | ')} |`,
      );
    }
  }
  await connection.close();
  await comparePartitions(servers, 2_500 * SCALE);
} finally {
  if (server.kill()) await once(server, 'exit');
  rmSync(folder, { recursive: true });
}
