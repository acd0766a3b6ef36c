import { once } from 'node:events';
import { setTimeout as work } from 'node:timers/promises';
import { connectBus, jobs } from './jobs.js';

const [servers, name] = process.argv.slice(2);
const bus = await connectBus(servers);

// Both workers name one group, so each job goes to whichever is free.
const subscription = bus.subscribe(
  jobs,
  async ({ id }, { signal }) => {
    await work(60, undefined, { signal });
    console.log(`${name} did job ${id}`);
    process.send!(id);
  },
  { group: 'workers' },
);
await subscription.ready;
process.send!('ready');

await once(process, 'SIGTERM');
// The job in hand is completed, and those that wait stay with the group.
await subscription.finish();
await bus.close();
process.disconnect();
