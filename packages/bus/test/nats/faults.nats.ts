import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { EventBus, topic } from 'mutiny-ts/bus';
import { natsTransport } from 'mutiny-ts/bus/nats';
import type { NatsOptions } from 'mutiny-ts/bus/nats';
import { range } from '../support.js';
import { Server } from './server.js';

jest.setTimeout(120_000);

const COUNT = 10_000;
const ALL = range(COUNT);
const numbers = topic<number>('numbers');
const cleanUps: (() => unknown)[] = [];

afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

class Tally {
  readonly seen: number[] = [];
  private readonly different = new Set<number>();
  private onComplete!: () => void;
  readonly complete = new Promise<void>((resolve) => (this.onComplete = resolve));

  readonly add = (n: number): void => {
    this.seen.push(n);
    if (this.different.add(n).size === COUNT) this.onComplete();
  };

  /** Every event came. Those that the fault sent back to the server, at most a batch or two, came late or twice. */
  expectOrderApartFromRedeliveries(): void {
    let highest = -1;
    const late = this.seen.filter((n) => n <= highest || ((highest = n), false));
    expect([...this.different].sort((a, b) => a - b)).toEqual(ALL);
    expect(late.length).toBeLessThanOrEqual(1_024);
  }
}

async function startWorker(tally: Tally, options: NatsOptions, more: { dieAt?: number; keyed?: boolean } = {}) {
  const args = ['--import', 'tsx', join(__dirname, 'worker.mts'), JSON.stringify({ options, ...more })];
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const ended = once(child, 'close');
  cleanUps.push(() => (child.kill('SIGKILL'), ended));
  await new Promise<void>((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => (line === 'ready' ? resolve() : tally.add(Number(line))));
    void ended.then(() => reject(new Error('The worker ended before it was ready')));
  });
  return { ended };
}

async function setUp(servers: Server[]) {
  cleanUps.push(() => Promise.all(servers.map((server) => server.remove())));
  const options = {
    servers: servers.map(({ url }) => url),
    stream: 'faults',
    replicas: servers.length,
    redeliverAfter: 2_000,
  };
  const bus = new EventBus({ transport: await natsTransport(options) });
  cleanUps.push(() => bus.close({ signal: AbortSignal.abort() }).catch(() => {}));
  return { options, bus };
}

/** Publishes all events, to a group in another process and to a lone subscriber, with `fault` in the middle. */
async function survives(servers: Server[], fault: () => Promise<unknown>): Promise<void> {
  const { options, bus } = await setUp(servers);
  const [group, lone] = [new Tally(), new Tally()];
  await startWorker(group, options);
  await bus.subscribe(numbers, lone.add).ready;

  const published = ALL.map((n) => bus.publish(numbers, n));
  await published[3_000];
  await fault();
  await Promise.all([...published, group.complete, lone.complete]);

  // The lone subscriber reads the stream itself, so this also shows that retries stored nothing twice.
  expect(lone.seen).toEqual(ALL);
  group.expectOrderApartFromRedeliveries();
}

it('loses no event, and keeps their order, when the server is killed and restarted', async () => {
  const server = await Server.start();
  await survives([server], () => server.kill().then(() => server.run()));
});

it('loses no event, and keeps their order, when the leader of a cluster is killed', async () => {
  const servers = await Server.startCluster();
  await survives(servers, async () => {
    const connection = await connect({ servers: servers[0].url });
    const { cluster } = await (await jetstreamManager(connection)).streams.info('faults');
    await connection.close();
    await servers.find(({ name }) => name === cluster!.leader)!.kill();
  });
});

it.each([false, true])('loses no event when a worker is killed inside its handler (with a key: %s)', async (keyed) => {
  const { options, bus } = await setUp([await Server.start()]);
  const tally = new Tally();
  const first = await startWorker(tally, options, { dieAt: 4_000, keyed });
  await Promise.all([first.ended, ...ALL.map((n) => bus.publish(numbers, n))]);
  expect(tally.seen).toEqual(range(4_000));

  await startWorker(tally, options, { keyed });
  await tally.complete;
  tally.expectOrderApartFromRedeliveries();
  if (keyed) expect([...new Set(tally.seen)]).toEqual(ALL);
});

it('rejects the publishes that it gives up on, and goes on when the server is back', async () => {
  const server = await Server.start();
  cleanUps.push(() => server.remove());
  const bus = new EventBus({ transport: await natsTransport({ servers: server.url, stream: 'down', retryFor: '3s' }) });
  cleanUps.push(() => bus.close());
  await server.kill();
  const [first, second] = [bus.publish(numbers, 1), bus.publish(numbers, 2)];
  await Promise.all([expect(first).rejects.toThrow('did not confirm'), expect(second).rejects.toThrow('not sent')]);
  await server.run();
  await expect(bus.publish(numbers, 3)).resolves.toBeUndefined();
});
