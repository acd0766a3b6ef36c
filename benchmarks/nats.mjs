// The bus on NATS beside the bare JetStream client, against one server on loopback. It needs a build.
// Both run in this process, in turns, so that both meet the same server and the same load on the machine.
import { equal } from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const require = createRequire(new URL('../package.json', import.meta.url));
const { EventBus, topic } = require('mutiny-ts/bus');
const { natsTransport } = require('mutiny-ts/bus/nats');
const { jetstream, jetstreamManager } = require('@nats-io/jetstream');
const { connect, nuid } = require('@nats-io/transport-node');

const TARGET = 0.8;
const ROUNDS = 5;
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
    [1, 2_000],
    [256, 20_000],
  ]) {
    const runs = { ours: [], bare: [] };
    for (let round = 0; round < ROUNDS; round++) {
      for (const name of Object.keys(runs))
        runs[name].push(await versions[name](connection, nuid.next(), count, inFlight));
    }
    for (const job of ['publish', 'consume']) {
      const rateOf = (times) => (count * 1_000) / times.map((time) => time[job]).sort((a, b) => a - b)[ROUNDS >> 1];
      const [ours, bare] = [rateOf(runs.ours), rateOf(runs.bare)];
      console.log(
        `| ${[job, inFlight, ours.toFixed(0), bare.toFixed(0), (ours / bare).toFixed(2), TARGET].join(' | ')} |`,
      );
    }
  }
  await connection.close();
} finally {
  if (server.kill()) await once(server, 'exit');
  rmSync(folder, { recursive: true });
}
