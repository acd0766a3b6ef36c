import { runExample } from '../run-example.js';

it('gets every quote for all three workers, and exits by itself with 0', () => {
  const { stdout, status } = runExample('shared-limit');

  for (const n of [1, 2, 3]) expect(stdout).toContain(`worker ${n} got 20 quotes`);
  expect(stdout).toContain('It served 60');
  expect(status).toBe(0);
}, 70_000);
