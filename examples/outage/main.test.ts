import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

describe('the outage example', () => {
  const root = join(__dirname, '../..');

  it('passes its own checks, and draws the picture that the guide shows', () => {
    const folder = mkdtempSync(join(tmpdir(), 'outage-'));
    try {
      const picture = join(folder, 'outage.svg');
      const args = ['--import', 'tsx', join(__dirname, 'main.ts'), picture];
      const { stdout, stderr, status } = spawnSync(process.execPath, args, {
        cwd: root,
        encoding: 'utf8',
        timeout: 60_000,
      });

      expect(stderr).not.toContain('Error');
      expect(stdout).toContain('All checks passed.');
      expect(status).toBe(0);
      // To redraw it: npx tsx examples/outage/main.ts docs/images/outage.svg
      expect(readFileSync(join(root, 'docs/images/outage.svg'), 'utf8')).toBe(readFileSync(picture, 'utf8'));
    } finally {
      rmSync(folder, { recursive: true });
    }
  }, 70_000);
});
