// usage: node scripts/install-if-missing.mjs [FOLDER ...]
// Installs each folder's dependencies unless they are there, so that one command works on a fresh clone.
import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';

const folders = process.argv.length > 2 ? process.argv.slice(2) : ['.'];

for (const cwd of folders) {
  // npm writes this file last, so an install that was interrupted counts as missing.
  if (existsSync(join(cwd, 'node_modules/.package-lock.json'))) continue;
  // Tests and examples read the sources, so the build that `prepare` would start is not needed.
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { cwd, stdio: 'inherit' });
}
