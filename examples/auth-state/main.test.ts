import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

describe('the auth-state example', () => {
  it('passes its own checks and exits by itself with 0', () => {
    const { stdout, stderr, status } = spawnSync(process.execPath, ['--import', 'tsx', join(__dirname, 'main.ts')], {
      cwd: join(__dirname, '../..'),
      encoding: 'utf8',
      timeout: 60_000,
    });

    expect(stderr).not.toContain('Error');
    expect(stdout).toMatch(/header: second-user[^]*audit: second-user/);
    expect(stdout).toContain('All checks passed.');
    expect(status).toBe(0);
  }, 70_000);
});
