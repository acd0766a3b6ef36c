import { runExample } from './run-example.js';

// An example that needs more than this has its own test, beside it.
it.each([
  ['auth-state', /header: second-user[^]*audit: second-user[^]*All checks passed/],
  ['enrich-ndjson', /10000 of 50000[^]*50000 of 50000[^]*All checks passed/],
  ['event-stream', /client: data: 2[^]*server: the client left[^]*All checks passed/],
  ['express-page', /user of 7[^]*both calls were cancelled/],
  ['paused-socket', /paused [1-9]\d* times[^]*All checks passed/],
])(
  'the %s example does its job, and exits by itself with 0',
  (name, output) => {
    const { stdout, stderr, status } = runExample(name);

    expect(stderr).not.toContain('Error');
    expect(stdout).toMatch(output);
    expect(status).toBe(0);
  },
  70_000,
);
