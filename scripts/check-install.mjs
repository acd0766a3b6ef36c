// usage: node scripts/check-install.mjs [tarball] [git]
// Installs the package in an empty folder outside the checkout, and runs and compiles scripts/consumer there.
// The tarball is made from the working tree; the git URL gives the last commit.
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { install, inTemporaryFolder, pack, report, root, run, runConsumer } from './installed.mjs';

const tsc = join(root, 'node_modules/typescript/bin/tsc');

const SOURCES = { tarball: pack, git: () => `git+${pathToFileURL(root)}` };
const STRICT = '--strict --target es2022 --declaration --outDir out';
const TYPE_CHECKS = [
  // A service, with Node's types and no DOM, as an ES module and as CommonJS.
  [
    ...`${STRICT} --module nodenext --lib es2022 --types node retry.mts retry.cts testing.mts bus.mts http.mts node.mts`.split(
      ' ',
    ),
    '--typeRoots',
    join(root, 'node_modules/@types'),
  ],
  // A page, with the DOM and none of Node's types.
  `${STRICT} --module esnext --moduleResolution bundler --lib es2022,dom retry.ts testing.ts bus.ts http.ts`.split(' '),
];

function check(source, folder) {
  install(folder, SOURCES[source](folder));
  runConsumer(folder, process.execPath);
  for (const name of ['testing', 'bus', 'http']) copyFileSync(join(folder, `${name}.ts`), join(folder, `${name}.mts`));
  for (const file of ['retry.mts', 'retry.cts']) copyFileSync(join(folder, 'retry.ts'), join(folder, file));
  for (const options of TYPE_CHECKS) run(folder, process.execPath, tsc, ...options);
  return 'installs, runs and compiles';
}

for (const source of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SOURCES)) {
  report(source, () => inTemporaryFolder((folder) => check(source, folder)));
}
