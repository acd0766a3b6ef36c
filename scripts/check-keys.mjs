// Sends ten million keys through a GuardPerKey, one after another on virtual time, and fails unless the heap stays flat.
// `npm run check -- keys` exposes gc(), and caps the heap at 64 MB.
import assert from 'node:assert/strict';
import { Bulkhead, CircuitBreaker, GuardPerKey, Infrastructure, RateLimiter, Uni } from 'mutiny-ts';
import { VirtualScheduler } from 'mutiny-ts/testing';

const KEYS = 10_000_000;
const STAGES = 10;
/** A closed breaker stays for ten minutes, so this holds 2,000 breakers at a time. */
const MILLIS_PER_KEY = 100;
/** One byte for each key would be nine times this. */
const ALLOWED_GROWTH_MB = 1;
const KINDS = [
  () => new RateLimiter({ permits: 10, per: '1m' }),
  () => new Bulkhead({ concurrency: 10 }),
  () => new CircuitBreaker(),
];

const clock = new VirtualScheduler();
Infrastructure.setDefaultScheduler(clock);
const guards = new GuardPerKey((key) => KINDS[key % KINDS.length]());
const call = Uni.createFrom().item(1);

let served = 0;
let failure;
const onItem = () => void served++;
const onFailure = (thrown) => void (failure = thrown);
const heaps = [];

for (let key = 1; key <= KEYS; key++) {
  call.guardedBy(guards.of(key)).subscribe().with(onItem, onFailure);
  assert.ifError(failure);
  clock.advanceBySync(MILLIS_PER_KEY);
  if (key % (KEYS / STAGES) !== 0) continue;
  globalThis.gc();
  heaps.push(process.memoryUsage().heapUsed / 1e6);
  console.log(`${key} keys through: heap ${heaps.at(-1).toFixed(2)} MB, ${guards.size} keys held`);
  const growth = heaps.at(-1) - heaps[0];
  assert.ok(growth <= ALLOWED_GROWTH_MB, `The heap is not flat: it grew by ${growth.toFixed(2)} MB`);
}

assert.equal(served, KEYS);
assert.equal(clock.pendingTasks(), 0);
console.log(`Flat: ${served} keys, heap ${Math.min(...heaps).toFixed(2)} to ${Math.max(...heaps).toFixed(2)} MB`);
