import { runExample } from '../run-example.js';

describe('the flaky-services example', () => {
  let run: ReturnType<typeof runExample>;

  beforeAll(() => {
    run = runExample('flaky-services');
  }, 70_000);

  it('passes its own checks and exits by itself with 0', () => {
    expect(run.stdout).not.toContain('FAILED');
    expect(run.stdout).toContain('All checks passed.');
    expect(run.status).toBe(0);
  });

  it.each([
    ['a retry after a 500', /users\/7 +attempt \d: HTTP 500[^]*users\/7 +attempt 3: HTTP 200, after waiting \d+ ms/],
    ['a retry after a reset', /users\/7 +attempt \d: connection reset[^]*users\/7 +attempt 3: HTTP 200/],
    [
      'a retry after a stall',
      /orders\/7 +attempt 1: timed out[^]*orders\/7 +attempt 2: HTTP 200, after waiting \d+ ms/,
    ],
    [
      'a retry that waits for Retry-After',
      /stock\/1 +attempt 1: HTTP 429\n.*attempt 2: HTTP 200, after waiting 1\d{3} ms/,
    ],
    ['a call that gives up', /offers\/7 +attempt 4: HTTP 500[^]*offers\/7 +giving up: HTTP 500/],
    ['the page, with its fallback', /Customer 7 ordered kettle and teapot, and is offered free delivery/],
    ['the composite failure', /CompositeException of HTTP 500 and connection reset/],
    ['the end of the stream', /catalog +300 records/],
  ])('shows %s', (_, line) => {
    expect(run.stdout).toMatch(line);
  });

  it('fails its own check and exits with 1 when fetch ignores the abort signal', () => {
    const dropSignal = 'const real = fetch; globalThis.fetch = (url) => real(url);';

    const { stdout, status } = runExample(
      'flaky-services',
      [],
      ['--import', `data:text/javascript,${encodeURIComponent(dropSignal)}`],
    );

    expect(stdout).toContain('FAILED  every timeout hung up on its stalled request');
    expect(stdout).toContain('Some checks failed.');
    expect(status).toBe(1);
  }, 70_000);
});
