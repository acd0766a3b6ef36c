// usage: node scripts/check-hosts.mjs [node@22] [node@24] [bun] [deno]
// Installs the built package and each host from npm in a temporary folder, and runs scripts/consumer on the host.
import { join } from 'node:path';
import { install, inTemporaryFolder, pack, PEERS, report, run, runConsumer } from './installed.mjs';

const HOSTS = {
  'node@22': ['node'],
  'node@24': ['node'],
  bun: ['bun', 'run'],
  deno: ['deno', 'run', '--allow-read', '--allow-write', '--allow-env', '--allow-net=127.0.0.1'],
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(HOSTS);
const unknown = names.find((name) => !Object.hasOwn(HOSTS, name));
if (unknown !== undefined)
  throw new RangeError(`There is no host '${unknown}'; choose from ${Object.keys(HOSTS).join(', ')}`);

inTemporaryFolder((folder) => {
  const tarball = pack(folder, '--ignore-scripts');
  for (const name of names) {
    report(name, () => {
      const [command, ...args] = HOSTS[name];
      const project = join(folder, name);
      // Each host's install script puts its binary in place.
      install(project, '--ignore-scripts=false', tarball, name, ...PEERS);
      const host = join(project, 'node_modules/.bin', command);
      runConsumer(project, host, ...args);
      return `runs on ${run(project, host, '--version').split('\n')[0]}`;
    });
  }
});
