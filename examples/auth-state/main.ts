// Tells the parts of an application who is signed in. Run it with `npx tsx examples/auth-state/main.ts`.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { EventBus, topic } from 'mutiny-ts/bus';

// `distinct` skips a state that has not changed, and `retain` tells a latecomer the current one.
const authState = topic<{ user: string | null }>('auth.state', { distinct: true, retain: true });
const bus = new EventBus();

function listen(name: string, work: () => unknown = () => {}) {
  const seen: (string | null)[] = [];
  bus.subscribe(authState, async ({ user }) => {
    await work();
    console.log(`${name}: ${user ?? 'signed out'}`);
    seen.push(user);
  });
  return seen;
}

const header = listen('header');
const audit = listen('audit', () => sleep(20));

await bus.publish(authState, { user: 'first-user' });
await bus.publish(authState, { user: 'first-user' }); // A refreshed token.
await bus.publish(authState, { user: null });
const cart = listen('cart');
await bus.publish(authState, { user: 'second-user' });

await sleep(0);
assert.deepEqual(header, ['first-user', null, 'second-user'], 'the header has each change once');
assert.ok(audit.length < header.length, 'the header did not wait for the slow audit');

await bus.close();
assert.deepEqual(audit, header, 'closing waited for the audit');
assert.deepEqual(cart, [null, 'second-user'], 'the cart began with the current state');
console.log('All checks passed.');
