import { EventBus, topic } from 'mutiny-ts/bus';
import { natsTransport } from 'mutiny-ts/bus/nats';

export const jobs = topic<{ id: number }>('jobs');

/** The only line that differs from a bus within one process. */
export async function connectBus(servers: string): Promise<EventBus> {
  return new EventBus({ transport: await natsTransport({ servers, stream: 'example' }) });
}
