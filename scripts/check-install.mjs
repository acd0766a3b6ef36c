// usage: node scripts/check-install.mjs [tarball] [git]
// Installs the package in an empty folder outside the checkout, and runs and compiles scripts/consumer there.
// The tarball is made from the working tree; the git URL gives the last commit.
import assert from 'node:assert/strict';
import { copyFileSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { definitionOf } from './definition-of.mjs';
import {
  add,
  copyConsumer,
  install,
  inTemporaryFolder,
  pack,
  PEERS,
  report,
  root,
  run,
  runConsumer,
} from './installed.mjs';

/** The README states it. */
const OLDEST_TYPESCRIPT = 'typescript@5.4';

const SOURCES = { tarball: pack, git: () => `git+${pathToFileURL(root)}` };
const STRICT = '--strict --target es2022 --declaration --outDir out';
const TYPE_CHECKS = [
  // A service, with Node's types and no DOM, as an ES module and as CommonJS.
  [
    ...`${STRICT} --module nodenext --lib es2022 --types node retry.mts retry.cts testing.mts bus.mts http.mts node.mts integrations.mts`.split(
      ' ',
    ),
    '--typeRoots',
    join(root, 'node_modules/@types'),
  ],
  // A page, with the DOM and none of Node's types.
  `${STRICT} --module esnext --moduleResolution bundler --lib es2022,dom retry.ts testing.ts bus.ts http.ts`.split(' '),
];

/** A stack and "go to definition" lead to the TypeScript in the package, and the README's links to its docs. */
function checkWhatItLeadsTo(folder) {
  assert.equal(run(folder, process.execPath, '--enable-source-maps', 'source-maps.mjs'), 'mapped\n');
  assert.equal(run(folder, process.execPath, '--enable-source-maps', 'stacks.mjs'), '');

  for (const name of ['Uni', 'withBackOff', 'toPromise']) {
    const { file, text } = definitionOf(name, join(folder, 'retry.ts'));
    assert.match(file, /mutiny-ts\/dist\/src\/groups\/[^.]+\.ts$/);
    assert.ok(text.startsWith(name), `The definition of ${name} is not at the place in ${file} that its map gives`);
  }

  const installed = join(folder, 'node_modules/mutiny-ts');
  for (const [, link] of readFileSync(join(installed, 'README.md'), 'utf8').matchAll(/\]\(([\w./-]+)[#)]/g)) {
    assert.ok(existsSync(join(installed, link)), `The README links to ${link}, which the package lacks`);
  }
}

/** Runs the compiler that is installed in `home`. The NATS client's own declarations need TypeScript 5.7, so their errors do not count. */
function compile(home, folder, options) {
  try {
    run(folder, process.execPath, join(home, 'node_modules/typescript/bin/tsc'), ...options);
  } catch (failure) {
    const errors = failure.stdout?.match(/^\S.*/gm) ?? [];
    if (errors.length === 0 || !errors.every((error) => error.startsWith('node_modules/@nats-io/'))) throw failure;
  }
}

function check(source, folder) {
  install(folder, SOURCES[source](folder));
  copyConsumer(folder);
  assert.equal(run(folder, process.execPath, 'without-peers.mjs'), 'advised\n');
  add(folder, ...PEERS, OLDEST_TYPESCRIPT);
  runConsumer(folder, process.execPath);
  checkWhatItLeadsTo(folder);
  for (const name of ['testing', 'bus', 'http']) copyFileSync(join(folder, `${name}.ts`), join(folder, `${name}.mts`));
  for (const file of ['retry.mts', 'retry.cts']) copyFileSync(join(folder, 'retry.ts'), join(folder, file));
  for (const home of [root, folder]) for (const options of TYPE_CHECKS) compile(home, folder, options);
  return `installs, runs, and compiles with our TypeScript and ${OLDEST_TYPESCRIPT}`;
}

for (const source of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SOURCES)) {
  report(source, () => inTemporaryFolder((folder) => check(source, folder)));
}
