// One member of a group, in a process of its own, whose handler fails at random. It appends what it has handled to a file.
import { appendFileSync } from 'node:fs';
import { EventBus, topic } from 'mutiny-ts/bus';
import type { DeadLetter } from 'mutiny-ts/bus';
import { natsTransport } from 'mutiny-ts/bus/nats';

const { options, file, keys, partitions, poison } = JSON.parse(process.argv[2]);
const bus = new EventBus({ transport: await natsTransport(options), onError() {} });
const numbers = topic<number>('numbers', { key: (n) => `key ${n % keys}`, partitions });

let seed = 1;
function handler(n: number): void {
  if (n === poison) process.kill(process.pid, 'SIGKILL');
  seed = (seed * 48_271) % 2_147_483_647;
  if (seed % 5 === 0) throw new Error('the database is down');
  // One file for all workers, so that it shows the order across them.
  appendFileSync(file, `${n}\n`);
}

const deadLetter = topic<DeadLetter<number>>('dead');
await bus.subscribe(numbers, handler, { group: 'workers', retry: { atMost: 1 }, deadLetter, maxDeliveries: 3 }).ready;
console.log('ready');
