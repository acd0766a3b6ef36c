// usage: node scripts/check-install.mjs [tarball] [git]
// Installs the package in an empty folder outside the checkout, and runs and compiles scripts/consumer there.
// The tarball is made from the working tree; the git URL gives the last commit.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { copyFileSync, cpSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const tsc = join(root, 'node_modules/typescript/bin/tsc');

const SOURCES = {
  tarball(folder) {
    run(root, 'npm', 'pack', '--pack-destination', folder);
    return `./${readdirSync(folder).find((file) => file.endsWith('.tgz'))}`;
  },
  git: () => `git+${pathToFileURL(root)}`,
};
const STRICT = '--strict --target es2022 --declaration --outDir out';
const TYPE_CHECKS = [
  // A service, with Node's types and no DOM, as an ES module and as CommonJS.
  [
    ...`${STRICT} --module nodenext --lib es2022 --types node retry.mts retry.cts testing.mts bus.mts`.split(' '),
    '--typeRoots',
    join(root, 'node_modules/@types'),
  ],
  // A page, with the DOM and none of Node's types.
  `${STRICT} --module esnext --moduleResolution bundler --lib es2022,dom retry.ts testing.ts bus.ts`.split(' '),
];

function run(cwd, command, ...args) {
  return execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' });
}

function check(source, folder) {
  writeFileSync(join(folder, 'package.json'), '{ "private": true }\n');
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', SOURCES[source](folder));
  cpSync(join(root, 'scripts/consumer'), folder, { recursive: true });
  // A chain that never settles lets Node exit quietly, so the exit code alone proves nothing.
  for (const file of ['retry.mjs', 'retry.cjs']) assert.equal(run(folder, process.execPath, file), 'retried\n');
  assert.equal(run(folder, process.execPath, 'testing.mjs'), 'tested\n');
  assert.equal(run(folder, process.execPath, 'bus.mjs'), 'delivered\n');
  for (const name of ['testing', 'bus']) copyFileSync(join(folder, `${name}.ts`), join(folder, `${name}.mts`));
  for (const file of ['retry.mts', 'retry.cts']) copyFileSync(join(folder, 'retry.ts'), join(folder, file));
  for (const options of TYPE_CHECKS) run(folder, process.execPath, tsc, ...options);
}

for (const source of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SOURCES)) {
  const folder = mkdtempSync(join(tmpdir(), 'mutiny-ts-install-'));
  try {
    check(source, folder);
    console.log(`${source}: installs, runs and compiles`);
  } catch (error) {
    console.error(`${source}: ${error.message}\n${error.stdout ?? ''}`);
    process.exitCode = 1;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
