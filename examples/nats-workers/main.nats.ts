import { runExample } from '../run-example.js';

it('shares the jobs between both workers, and exits by itself with 0', () => {
  const { stdout, status } = runExample('nats-workers');

  for (const line of ['worker 1 did job', 'worker 2 did job', 'All 20 jobs were done.']) expect(stdout).toContain(line);
  expect(status).toBe(0);
}, 70_000);
