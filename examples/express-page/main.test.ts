import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

it('serves a combined page, and cancels its calls when the client leaves', () => {
  const { stdout, status } = spawnSync(process.execPath, ['--import', 'tsx', join(__dirname, 'main.ts')], {
    cwd: join(__dirname, '../..'),
    encoding: 'utf8',
    timeout: 60_000,
  });

  expect(stdout).toMatch(/user of 7[^]*both calls were cancelled/);
  expect(status).toBe(0);
}, 70_000);
