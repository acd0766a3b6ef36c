// usage: npm run check [-- NAME ... [--no-build]]
// Runs the checks that are not tests. With no name, it runs those that need no build and no other program.
import { spawnSync } from 'node:child_process';
import { parseArgs } from 'node:util';

const CHECKS = {
  lint: { command: 'eslint --max-warnings 0' },
  format: { command: 'prettier --check .' },
  types: { command: 'tsc' },
  pictures: { command: 'tsx scripts/pictures/main.ts --check' },
  tarball: { command: 'node scripts/check-install.mjs tarball' },
  git: { command: 'node scripts/check-install.mjs git' },
  api: { command: 'node scripts/api-report.mjs', needsBuild: true },
  package: { command: 'node scripts/check-package.mjs', needsBuild: true },
  size: { command: 'node scripts/check-size.mjs', needsBuild: true },
  esm: { command: 'jest --config scripts/jest-on-esm.config.mjs', needsBuild: true },
  browser: { command: 'node scripts/check-browser.mjs', needsBuild: true },
  hosts: { command: 'node scripts/check-hosts.mjs', needsBuild: true },
  memory: { command: 'node --max-old-space-size=64 scripts/check-memory.mjs', needsBuild: true },
  keys: { command: 'node --expose-gc --max-old-space-size=64 scripts/check-keys.mjs', needsBuild: true },
};

const { values, positionals } = parseArgs({ options: { 'no-build': { type: 'boolean' } }, allowPositionals: true });
const names = positionals.length > 0 ? positionals : ['lint', 'format', 'types'];
const passes = (command) => spawnSync(command, { shell: true, stdio: 'inherit' }).status === 0;

const unknown = names.find((name) => !Object.hasOwn(CHECKS, name));
if (unknown !== undefined) {
  console.error(`There is no check '${unknown}'. The checks are ${Object.keys(CHECKS).join(', ')}`);
  process.exit(2);
}
if (!values['no-build'] && names.some((name) => CHECKS[name].needsBuild) && !passes('npm run build')) process.exit(1);

const failed = names.filter((name) => !passes(CHECKS[name].command));
if (failed.length > 0) {
  console.error(`Failed: ${failed.join(', ')}`);
  process.exitCode = 1;
}
