// Packs the built package once, and has publint and attw check every entry point of the tarball.
import { join } from 'node:path';
import { inTemporaryFolder, pack, report, root, run } from './installed.mjs';

const tool = (name, ...args) => run(root, join(root, 'node_modules/.bin', name), ...args);

inTemporaryFolder((folder) => {
  const tarball = pack(folder, '--ignore-scripts');
  report('publint', () => tool('publint', 'run', tarball, '--strict'));
  // The profile leaves out TypeScript's deprecated node10 resolution, which cannot read `exports`.
  report('attw', () => tool('attw', tarball, '--profile', 'node16', '--format', 'table-flipped'));
});
