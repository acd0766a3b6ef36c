// Takes 1,000 clients through an outage on virtual time, with three ways to retry, and draws the server's load.
// Run it with `npx tsx examples/outage/main.ts [picture.svg]`. The guide's picture is docs/images/outage.svg.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { CircuitBreaker, RetryBudget } from 'mutiny-ts';
import { draw, summary } from './draw.js';
import { simulate } from './simulate.js';

const inStep = simulate('No jitter', (request) =>
  request.onFailure().retry().withBackOff('1s', '8s').withJitter(0).atMost(5),
);

const spread = simulate('Jitter', (request) =>
  request.onFailure().retry().withBackOff('1s', '8s').withJitter(0.5).atMost(5),
);

// The clients share the budget and the breaker, as they would behind one gateway.
const guarded = simulate('Jitter, a budget and a breaker', (request) =>
  request
    .guardedBy(new CircuitBreaker({ openFor: '2s' }))
    .onFailure()
    .retry()
    .withBackOff('1s', '8s')
    .withJitter(0.5)
    .withBudget(new RetryBudget())
    .atMost(5),
);

const runs = [inStep, spread, guarded];
for (const run of runs) console.log(`${run.title}: ${summary(run)}`);

const [usual] = inStep.load;
assert.ok(inStep.peak > 10 * usual, 'retries in step come as spikes');
assert.ok(spread.peak < inStep.peak / 2, 'jitter flattens the spikes');
assert.ok(spread.requests > 2 * spread.calls, 'jitter alone still multiplies the requests');
assert.ok(guarded.peak < 2 * usual, 'a budget and a breaker keep the load near the usual');
assert.ok(guarded.failed > spread.failed, 'their price is calls that fail early');
for (const { load } of runs) assert.equal(load.at(-1), usual, 'the load is back to the usual');

const [path] = process.argv.slice(2);
if (path) writeFileSync(path, draw(runs));
console.log('All checks passed.');
