import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import type { Package } from './support/clients.js';
import { peak } from './support/load.js';
import type { Start } from './support/load.js';
import { afterTest, Rig } from './support/rig.js';

const limit = { name: 'partner', permits: 100, per: 2_000, timeout: '20s' };
const SPANS = 5;
const REPLICAS: { from: Package; clockError: number }[] = [
  { from: 'redis', clockError: 0 },
  { from: 'ioredis', clockError: 0 },
  { from: 'redis', clockError: 3_600_700 },
  { from: 'ioredis', clockError: 0 },
];

it('four processes, one with a wrong clock, never pass the limit and use 95% of it', async () => {
  const { port } = (await Rig.start()).server;
  const workers = REPLICAS.map((replica) =>
    fork(join(__dirname, 'support/worker.mts'), [JSON.stringify({ ...replica, port, limit })], {
      execArgv: ['--import', 'tsx'],
    }),
  );
  const exits = workers.map((worker) => once(worker, 'exit'));
  afterTest(() => (workers.forEach((worker) => worker.kill('SIGKILL')), Promise.all(exits)));
  const crash = Promise.race(exits).then(() => Promise.reject(new Error('A worker ended')));
  await Promise.race([crash, Promise.all(workers.map((worker) => once(worker, 'message')))]);

  const starts: (Start & { replica: number })[] = [];
  const enough = new Promise<void>((resolve) => {
    workers.forEach((worker, replica) => {
      worker.on(
        'message',
        (start: Start) => starts.push({ ...start, replica }) === (SPANS + 1) * limit.permits && resolve(),
      );
      worker.send('go');
    });
  });
  await Promise.race([crash, enough]);

  // At the full rate, each start of the first span has its counterpart in the last exactly SPANS spans later.
  const times = starts.map(({ before }) => before).sort((a, b) => a - b);
  const taken = times
    .slice(0, limit.permits)
    .reduce((sum, time, i) => sum + times[i + SPANS * limit.permits] - time, 0);
  const shareUsed = (limit.permits * SPANS * limit.per) / taken;
  expect(peak(starts, limit.per)).toBe(limit.permits);
  expect(shareUsed).toBeGreaterThanOrEqual(0.95);
  expect(new Set(starts.map(({ replica }) => replica)).size).toBe(REPLICAS.length);
}, 90_000);
