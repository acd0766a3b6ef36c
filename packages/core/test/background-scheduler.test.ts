import { execFileSync } from 'node:child_process';
import { join } from 'node:path';

it('a background task runs while the process lives, and does not keep it alive', () => {
  const program = `
    const { Schedulers } = require('./packages/core/src/base/time/schedulers.ts');
    const alive = Schedulers.timer.schedule(() => {}, 3_600_000);
    Schedulers.background.schedule(() => (console.log('ran'), alive.cancel()), 1);
    for (const delay of [3_600_000, 2 ** 33]) Schedulers.background.schedule(() => console.log('late'), delay);
    (function again() { Schedulers.background.schedule(again); })();`;
  const options = { cwd: join(__dirname, '../../..'), encoding: 'utf8', timeout: 20_000 } as const;
  expect(execFileSync(process.execPath, ['--require', 'tsx/cjs', '--eval', program], options)).toBe('ran\n');
}, 30_000);
