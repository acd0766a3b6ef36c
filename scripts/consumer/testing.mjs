import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { Infrastructure, Multi } from 'mutiny-ts';
import { AssertSubscriber, spyOn, verifyPublisher, VirtualScheduler } from 'mutiny-ts/testing';

assert.equal(createRequire(import.meta.url)('mutiny-ts/testing').VirtualScheduler, VirtualScheduler);

const clock = new VirtualScheduler();
Infrastructure.setDefaultScheduler(clock);
const ticks = spyOn(Multi.createFrom().ticks().every('1h'));
const subscriber = ticks.subscribe().withSubscriber(AssertSubscriber.create(Infinity));
await clock.advanceBy('2h');
// The ticks go on, and must not keep the process alive.
subscriber.assertItems(0, 1, 2);
assert.ok(ticks instanceof Multi);

// Rule 3.13 needs the garbage collector, which no flag has exposed here.
const { passed } = await verifyPublisher((length) => Multi.createFrom().range(0, length));
assert.equal(passed.includes('3.13'), 'getBuiltinModule' in process);
console.log('tested');
