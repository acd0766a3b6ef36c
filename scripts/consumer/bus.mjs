import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { Multi } from 'mutiny-ts';
import { EventBus, topic } from 'mutiny-ts/bus';

assert.equal(createRequire(import.meta.url)('mutiny-ts/bus').EventBus, EventBus);

const bus = new EventBus();
const orders = topic('orders', { distinct: true });
const seen = [];
bus.subscribe(orders, async ({ id }) => seen.push(id));
assert.ok(bus.on(orders) instanceof Multi);
for (const id of [1, 1, 2]) await bus.publish(orders, { id });
await bus.close();
assert.deepEqual(seen, [1, 2]);
console.log('delivered');
