import { spawnSync } from 'node:child_process';
import type { SpawnSyncReturns } from 'node:child_process';
import { join } from 'node:path';

/** For the tests: runs an example from the root of the repository, as its one command does. */
export function runExample(name: string, args: string[] = [], nodeOptions: string[] = []): SpawnSyncReturns<string> {
  return spawnSync(process.execPath, ['--import', 'tsx', ...nodeOptions, `examples/${name}/main.ts`, ...args], {
    cwd: join(__dirname, '..'),
    encoding: 'utf8',
    timeout: 60_000,
  });
}
