import { runExample } from '../run-example.js';

it('prints each attempt and each wait under its call', () => {
  const { stdout, status } = runExample('waterfall');
  const labels = stdout
    .trimEnd()
    .split('\n')
    .map((line) => line.slice(0, 15).trimEnd());
  const attempts = ['    attempt', '    wait', '    attempt', '    wait', '    attempt'];
  expect([status, labels]).toEqual([0, ['page', '  load user', '  load orders', ...attempts]]);
  expect(stdout).toMatch(/No item arrived within 100 ms[^]*HTTP 503/);
}, 70_000);
