// One member of a group, in a process of its own. It prints each event that it has handled.
import { writeSync } from 'node:fs';
import { EventBus, topic } from 'mutiny-ts/bus';
import { natsTransport } from 'mutiny-ts/bus/nats';

const { options, dieAt, keyed } = JSON.parse(process.argv[2]);
const bus = new EventBus({ transport: await natsTransport(options) });
const numbers = topic<number>('numbers', keyed ? { key: () => 'one' } : {});

const handler = (n: number): void => {
  if (n === dieAt) process.kill(process.pid, 'SIGKILL');
  // Synchronous, so that nothing that was acknowledged is still unprinted at a kill.
  for (;;) {
    try {
      return void writeSync(1, `${n}\n`);
    } catch (failure) {
      if ((failure as NodeJS.ErrnoException).code !== 'EAGAIN') throw failure;
    }
  }
};
await bus.subscribe(numbers, handler, { group: 'workers' }).ready;
writeSync(1, 'ready\n');
