import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

it('shares the jobs between both workers, and exits by itself with 0', () => {
  const { stdout, status } = spawnSync(process.execPath, ['--import', 'tsx', join(__dirname, 'main.ts')], {
    cwd: join(__dirname, '../..'),
    encoding: 'utf8',
    timeout: 60_000,
  });

  for (const line of ['worker 1 did job', 'worker 2 did job', 'All 20 jobs were done.']) expect(stdout).toContain(line);
  expect(status).toBe(0);
}, 70_000);
