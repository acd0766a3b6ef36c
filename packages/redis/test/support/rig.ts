import { setTimeout as delay } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { RejectedExecutionException, Uni } from 'mutiny-ts';
import type { Guard } from 'mutiny-ts';
import { connect } from './clients.js';
import type { Connection, Package } from './clients.js';
import { Server } from './server.js';

const cleanUps: (() => unknown)[] = [];

jest.setTimeout(30_000);
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

export function afterTest(cleanUp: () => unknown): void {
  cleanUps.push(cleanUp);
}

/** A server for one test, and an operator's view of it. */
export class Rig {
  /** The operator's own connection. */
  admin!: Redis;

  private constructor(readonly server: Server) {}

  static async start(...flags: string[]): Promise<Rig> {
    const rig = new Rig(await Server.start(...flags));
    afterTest(() => rig.server.remove());
    rig.admin = (await rig.connect('ioredis')).client as Redis;
    return rig;
  }

  async connect(from: Package): Promise<Connection> {
    const connection = await connect(from, this.server.port);
    afterTest(() => connection.close());
    return connection;
  }

  /** The server's time, in milliseconds. */
  async now(): Promise<number> {
    const [seconds, micros] = (await this.admin.time()).map(Number);
    return seconds * 1_000 + Math.floor(micros / 1_000);
  }

  /** How often the server was sent a script's text, and how often its hash. */
  async scriptCalls(): Promise<{ byText: number; byHash: number }> {
    const stats = await this.admin.info('commandstats');
    const calls = (command: string) => Number(new RegExp(`cmdstat_${command}:calls=(\\d+)`).exec(stats)?.[1] ?? 0);
    return { byText: calls('eval'), byHash: calls('evalsha') };
  }
}

/** For a state of which no event tells. */
export async function until(isSo: () => boolean | Promise<boolean>): Promise<void> {
  const end = performance.now() + 20_000;
  while (!(await isSo())) {
    if (performance.now() > end) throw new Error(`It never came true: ${isSo}`);
    await delay(5);
  }
}

/** Makes `count` calls at once, and tells how many started. The others must be refused by the limit, not by an outage. */
export async function startedOf(count: number, guard: Guard): Promise<number> {
  const call = Uni.createFrom().item(1).guardedBy(guard);
  const outcomes = await Promise.allSettled(Array.from({ length: count }, () => call.subscribe().asPromise()));
  for (const outcome of outcomes) {
    if (outcome.status === 'fulfilled') continue;
    if (!(outcome.reason instanceof RejectedExecutionException) || outcome.reason.cause) throw outcome.reason;
  }
  return outcomes.filter(({ status }) => status === 'fulfilled').length;
}
