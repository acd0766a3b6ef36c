// Three worker processes call one limited service. It needs redis-server on PATH, and starts one of its own.
import { deepEqual, equal } from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { CALLS_PER_WORKER, LIMIT } from './limit.js';
import { startRedis } from './redis-server.js';
import { startService } from './service.js';

const redis = await startRedis();
const service = await startService();
try {
  const workers = [1, 2, 3].map((n) =>
    fork(join(import.meta.dirname, 'worker.ts'), [redis.url, service.url, `worker ${n}`]),
  );
  const exitCodes = await Promise.all(workers.map(async (worker) => (await once(worker, 'exit'))[0]));

  const { served, refused } = service.counts;
  console.log(`The service allows ${LIMIT.permits} calls a second. It served ${served}, and refused ${refused}.`);
  deepEqual(exitCodes, [0, 0, 0]);
  equal(served, workers.length * CALLS_PER_WORKER);
} finally {
  service.close();
  await redis.stop();
}
