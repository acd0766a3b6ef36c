import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runExample } from '../run-example.js';

describe('the outage example', () => {
  const root = join(__dirname, '../..');

  it('passes its own checks, and draws the picture that the guide shows', () => {
    const folder = mkdtempSync(join(tmpdir(), 'outage-'));
    try {
      const picture = join(folder, 'outage.svg');
      const { stdout, stderr, status } = runExample('outage', [picture]);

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
