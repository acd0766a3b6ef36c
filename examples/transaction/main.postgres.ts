import { runExample } from '../run-example.js';

it('keeps the pool and the books whole under timeouts in every phase, and exits by itself with 0', () => {
  const { stdout, stderr, status } = runExample('transaction');

  expect(stderr).toBe('');
  for (const line of ['stored', 'timed out in connect', 'timed out in run', 'timed out in commit', 'conflicts']) {
    expect(stdout).toMatch(new RegExp(`^${line}: [1-9]`, 'm'));
  }
  expect(stdout).toContain('All checks passed.');
  expect(status).toBe(0);
}, 70_000);
