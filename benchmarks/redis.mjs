// Permits a second of RedisRateLimiter, rate-limiter-flexible and bottleneck, against one server on loopback. It needs a build.
// They take turns in this process. The limit is never reached, so each figure is the cost of asking.
import { equal } from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { createServer } from 'node:net';
import { parseArgs } from 'node:util';
import Bottleneck from 'bottleneck';
import { RateLimiterRedis } from 'rate-limiter-flexible';

const require = createRequire(new URL('../package.json', import.meta.url));
const { Redis } = require('ioredis');
const { Uni } = require('mutiny-ts');
const { RedisRateLimiter } = require('mutiny-ts/redis');

const { values } = parseArgs({
  options: { time: { type: 'string', default: '500' }, rounds: { type: 'string', default: '5' } },
});
const PERMITS = 1_000_000_000;
const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
const work = async () => 1;

/** Each gives a function that makes one call under the limit. */
const versions = {
  'mutiny-ts'(client, name) {
    const limiter = new RedisRateLimiter({ client, name, permits: PERMITS, per: '1s' });
    return () => Uni.createFrom().promise(work).guardedBy(limiter);
  },

  'rate-limiter-flexible'(client, name) {
    const limiter = new RateLimiterRedis({ storeClient: client, points: PERMITS, duration: 1 });
    return () => limiter.consume(name).then(work);
  },

  bottleneck(client, name, cleanUps) {
    const connection = new Bottleneck.IORedisConnection({ Redis, client });
    const limiter = new Bottleneck({
      connection,
      id: name,
      reservoir: PERMITS,
      reservoirRefreshAmount: PERMITS,
      reservoirRefreshInterval: 1_000,
    });
    cleanUps.push(async () => (await limiter.disconnect(), await connection.disconnect()));
    return () => limiter.schedule(work);
  },
};

async function callsPerSecond(call, callers) {
  const start = performance.now();
  let calls = 0;
  const caller = async () => {
    for (; performance.now() - start < Number(values.time); calls++) equal(await call(), 1);
  };
  await Promise.all(Array.from({ length: callers }, caller));
  return (calls * 1_000) / (performance.now() - start);
}

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

const port = await freePort();
const server = spawn('redis-server', ['--bind', '127.0.0.1', '--port', port, '--save', '']);
const cleanUps = [];
try {
  await new Promise((resolve, reject) => {
    server.on('error', (cause) => reject(new Error('This benchmark needs redis-server on PATH', { cause })));
    server.stdout.on('data', (text) => text.includes('Ready to accept') && resolve());
  });
  const names = Object.keys(versions);
  const calls = names.map((name) => {
    const client = new Redis(port, '127.0.0.1');
    const call = versions[name](client, name, cleanUps);
    cleanUps.push(() => client.disconnect());
    return call;
  });
  console.log(`| Callers | ${names.join(' | ')} | Lead |\n|${' --- |'.repeat(names.length + 2)}`);
  for (const callers of [1, 64]) {
    const runs = names.map(() => []);
    for (let round = 0; round < Number(values.rounds); round++) {
      for (const [index, call] of calls.entries()) runs[index].push(await callsPerSecond(call, callers));
    }
    const rates = runs.map(median);
    const lead = rates[0] / Math.max(...rates.slice(1));
    console.log(`| ${[callers, ...rates.map((rate) => rate.toFixed(0)), lead.toFixed(2)].join(' | ')} |`);
  }
} finally {
  for (const cleanUp of cleanUps) await cleanUp();
  if (server.kill()) await once(server, 'exit');
}
