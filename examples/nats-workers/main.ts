// One producer and two workers, each in its own process. It needs nats-server on PATH, and starts one of its own.
import { deepEqual } from 'node:assert/strict';
import { fork, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { lines, Multi } from 'mutiny-ts';
import { IoMulti } from 'mutiny-ts/node';
import { connectBus, jobs } from './jobs.js';

const COUNT = 20;

const folder = mkdtempSync(join(tmpdir(), 'mutiny-nats-'));
const server = spawn('nats-server', ['-a', '127.0.0.1', '-p', '-1', '-js', '-sd', folder]);
const log = IoMulti.fromStream(server.stderr).plug(lines()).cache();
const address = await log
  .onItem()
  .transformToOptional((line) => /client connections on (\S+)/.exec(line)?.[1])
  .toUni()
  .onItem()
  .ifNull()
  .fail();

const workers = ['worker 1', 'worker 2'].map((name) => fork(join(import.meta.dirname, 'worker.ts'), [address, name]));
try {
  await Promise.all(workers.map((worker) => once(worker, 'message')));
  const reports = Multi.merge().streams(workers.map((worker) => Multi.createFrom().events<number>(worker, 'message')));
  const done = reports.select().first(COUNT).collect().asList().await().atMost('20s');

  const bus = await connectBus(address);
  for (let id = 0; id < COUNT; id++) await bus.publish(jobs, { id });
  await bus.close();

  deepEqual(
    (await done).sort((a, b) => a - b),
    [...Array(COUNT).keys()],
  );
  console.log(`All ${COUNT} jobs were done.`);
} finally {
  await Promise.all(workers.map((worker) => (worker.kill('SIGTERM') ? once(worker, 'exit') : undefined)));
  server.kill();
  await once(server, 'exit');
  rmSync(folder, { recursive: true });
}
