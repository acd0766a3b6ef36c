// Enriches a large NDJSON file over HTTP, in order. Run it with `npx tsx examples/enrich-ndjson/main.ts`.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { lines, Multi } from 'mutiny-ts';
import { IoMulti } from 'mutiny-ts/node';

const ORDERS = 50_000;
type Order = { id: number; customer?: string };
const toLine = (order: Order) => `${JSON.stringify(order)}\n`;
const readOrders = (path: string) =>
  IoMulti.fromFile(path)
    .plug(lines())
    .map((line): Order => JSON.parse(line));

// The service answers out of order.
const server = createServer(async (request, response) => {
  const ids = await IoMulti.fromStream(request).plug(lines()).collect().asList();
  setTimeout(() => response.end(JSON.stringify(ids.map((id) => `customer ${id}`))), Math.random() * 20);
});
await once(server.listen(0, '127.0.0.1'), 'listening');
const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

async function enrich(orders: Order[], signal: AbortSignal): Promise<Order[]> {
  const response = await fetch(url, { method: 'POST', body: orders.map(({ id }) => id).join('\n'), signal });
  const customers = (await response.json()) as string[];
  return orders.map((order, index) => ({ ...order, customer: customers[index] }));
}

const folder = await mkdtemp(join(tmpdir(), 'enrich-ndjson-'));
try {
  const [input, output] = [join(folder, 'orders.ndjson'), join(folder, 'enriched.ndjson')];
  await IoMulti.toFile(
    Multi.createFrom()
      .range(0, ORDERS)
      .map((id) => toLine({ id })),
    input,
  );

  let done = 0;
  const enriched = readOrders(input)
    .group()
    .intoLists()
    .of(250)
    .onItem()
    .transformToUni((orders, { signal }) => enrich(orders, signal))
    .mergeOrdered(8)
    .invoke((orders) => {
      done += orders.length;
      if (done % (ORDERS / 5) === 0) console.log(`${done} of ${ORDERS} orders`);
    })
    .map((orders) => orders.map(toLine).join(''));
  await IoMulti.toFile(enriched, output);

  let next = 0;
  for await (const { id, customer } of readOrders(output)) assert.ok(id === next++ && customer === `customer ${id}`);
  assert.equal(next, ORDERS, 'no order is missing');
  console.log('All checks passed.');
} finally {
  server.close();
  await rm(folder, { recursive: true });
}
