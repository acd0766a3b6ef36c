import { Uni } from 'mutiny-ts';
import { EventBus, topic } from 'mutiny-ts/bus';
import { natsTransport } from 'mutiny-ts/bus/nats';
import { Server } from '../../bus/test/nats/server.js';
import { useSdk } from './sdk.js';

const sdk = useSdk();

it("carries the publisher's trace to a handler on another bus, as its parent", async () => {
  const server = await Server.start();
  try {
    const open = async () => new EventBus({ transport: await natsTransport({ servers: server.url, stream: 's' }) });
    const [publisher, worker, orders] = [await open(), await open(), topic<number>('orders')];
    await worker.subscribe(orders, () => {}, { group: 'g' }).ready;
    await Uni.createFrom()
      .promise(() => publisher.publish(orders, 7))
      .named('request');
    await Promise.all([publisher.close(), worker.close()]);
    const handling = sdk.span('process orders');
    expect([sdk.parentOf(handling)?.name, handling.parentSpanContext?.isRemote, handling.links]).toEqual([
      'request',
      true,
      [],
    ]);
  } finally {
    await server.remove();
  }
}, 30_000);
