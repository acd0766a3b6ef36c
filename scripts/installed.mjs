// What the checks of the packed and installed package share.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

const { devDependencies, peerDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
/** The optional peers, as arguments of `npm install`. */
export const PEERS = Object.keys(peerDependencies).map((name) => `${name}@${devDependencies[name]}`);

// A chain that never settles lets the host exit quietly, so the exit code alone proves nothing.
const OUTPUTS = {
  'stacks.mjs': '',
  'retry.mjs': 'retried\n',
  'lasting-promise.mjs': '1 reaction\n',
  'retry.cjs': 'retried\n',
  'testing.mjs': 'tested\n',
  'bus.mjs': 'delivered\n',
  'math.mjs': '1,3,6\n',
  'http.mjs': 'called\n',
  'node.mjs': 'streamed\n',
  'redis.mjs': 'limited\n',
  'otel.mjs': 'traced\n',
  'nats.mjs': 'dialled\n',
  'entry-points.mjs': 'loaded\n',
};

export function run(cwd, command, ...args) {
  return execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe', timeout: 300_000 });
}

/** Prints what `check` returns. If it throws, the process goes on, and will exit with 1. */
export function report(name, check) {
  try {
    console.log(`${name}: ${check()}`);
  } catch (error) {
    console.error(`${name}: ${error.message}\n${error.stdout ?? ''}`);
    process.exitCode = 1;
  }
}

export function inTemporaryFolder(use) {
  const folder = mkdtempSync(join(tmpdir(), 'mutiny-ts-install-'));
  try {
    return use(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Gives the tarball's path. It builds first, unless `flags` has `--ignore-scripts`. */
export function pack(folder, ...flags) {
  run(root, 'npm', 'pack', '--pack-destination', folder, ...flags);
  const tarball = readdirSync(folder).find((file) => file.endsWith('.tgz'));
  return join(folder, tarball);
}

export function install(folder, ...args) {
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "private": true }\n');
  add(folder, ...args);
}

export function add(folder, ...args) {
  run(folder, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...args);
}

export function copyConsumer(folder) {
  cpSync(join(root, 'scripts/consumer'), folder, { recursive: true });
}

/** Runs each program of scripts/consumer in `folder`, where the package and its peers are installed. */
export function runConsumer(folder, host, ...args) {
  copyConsumer(folder);
  for (const [file, output] of Object.entries(OUTPUTS)) assert.equal(run(folder, host, ...args, file), output);
}
